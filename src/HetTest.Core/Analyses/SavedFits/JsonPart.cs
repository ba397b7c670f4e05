using Newtonsoft.Json;
using Newtonsoft.Json.Linq;

namespace HetTest.Core.Analyses.SavedFits;

/// <summary>A value in a saved file. Whatever is not as asked is an <see cref="InvalidDataException"/>.</summary>
internal sealed class JsonPart(JToken token)
{
    /// <summary>This part, unless it is JSON's null.</summary>
    public JsonPart? OrNull => token.Type == JTokenType.Null ? null : this;

    /// <summary>Even a member that may be null must be there, so that a mistyped name cannot pass for null.</summary>
    public JsonPart this[string name]
    {
        get
        {
            if (token is not JObject members) throw Fault("must be an object");
            return members[name] is { } member ? new(member) : throw Fault($"lacks \"{name}\"");
        }
    }

    public string Text() => token.Type == JTokenType.String ? (string)token! : throw Fault("must be text");

    public bool Flag() => token.Type == JTokenType.Boolean ? (bool)token : throw Fault("must be true or false");

    public int Integer(int least = 0, int most = int.MaxValue)
    {
        double value = AnyNumber();
        bool isValid = value == Math.Floor(value) && value >= least && value <= most;
        return isValid ? (int)value : throw Fault($"must be a whole number from {least} to {most}");
    }

    public double AnyNumber() => (token as JValue)?.Value switch
    {
        double number when double.IsFinite(number) => number,
        long whole => whole,
        System.Numerics.BigInteger whole => (double)whole,
        JsonNumbers.NotANumber => double.NaN,
        JsonNumbers.Infinity => double.PositiveInfinity,
        JsonNumbers.NegativeInfinity => double.NegativeInfinity,
        _ => throw Fault("must be a number"),
    };

    public double Number() => Number(double.IsFinite, "must be a finite number");

    public double Number(Func<double, bool> isValid, string demand) =>
        isValid(AnyNumber()) ? AnyNumber() : throw Fault(demand);

    public double Positive() => Number(value => value > 0 && double.IsFinite(value), "must be above zero");

    /// <summary>Degrees of freedom, which are infinite for the normal distribution.</summary>
    public double Degrees() => Number(value => value > 0, "must be above zero");

    public T Choice<T>()
        where T : struct, Enum
    {
        bool isKnown = Enum.TryParse(Text(), out T value) && value.ToString() == Text() && char.IsLetter(Text()[0]);
        return isKnown ? value : throw Fault($"cannot be {Wording.Quote(Text())}");
    }

    /// <param name="count">How many there must be, if that is known.</param>
    public T[] Items<T>(Func<JsonPart, T> read, int? count = null)
    {
        if (token is not JArray items) throw Fault("must be a list");
        if (count is { } wanted && items.Count != wanted) throw Fault($"has {items.Count} items, not {wanted}");
        return [.. items.Select(item => read(new(item)))];
    }

    /// <summary>A list in which no name occurs twice.</summary>
    public T[] NamedItems<T>(Func<JsonPart, T> read, Func<T, string> nameOf)
    {
        T[] items = Items(read);
        string? twice = items.GroupBy(nameOf).FirstOrDefault(namesakes => namesakes.Count() > 1)?.Key;
        return twice is null ? items : throw Fault($"has {Wording.Quote(twice)} twice");
    }

    public string[] Texts() => Items(item => item.Text());

    public double[] Numbers(int? count = null) => Items(item => item.Number(), count);

    /// <param name="fault">A clause of which this part is the subject.</param>
    public InvalidDataException Fault(string fault, Exception? inner = null)
    {
        int line = ((IJsonLineInfo)token).LineNumber;
        string subject = token.Path.Length == 0 ? "it" : $"{token.Path} (line {line})";
        return new($"{subject} {fault}", inner);
    }
}
