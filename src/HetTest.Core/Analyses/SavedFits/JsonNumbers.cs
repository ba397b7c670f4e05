using System.Globalization;
using Newtonsoft.Json.Linq;

namespace HetTest.Core.Analyses.SavedFits;

/// <summary>Writes numbers so that they read back to the last bit, with each list on a single line.</summary>
internal static class JsonNumbers
{
    // JSON has no such numbers, so they are written as text.
    public const string NotANumber = "NaN";
    public const string Infinity = "Infinity";
    public const string NegativeInfinity = "-Infinity";

    public static JRaw Number(double? value) => new(value is { } number ? Spell(number) : "null");

    public static JRaw Numbers(IEnumerable<double> values) => new($"[{string.Join(", ", values.Select(Spell))}]");

    public static JRaw Numbers(IEnumerable<int> values) => Numbers(values.Select(value => (double)value));

    private static string Spell(double value) => value switch
    {
        double.NaN => $"\"{NotANumber}\"",
        double.PositiveInfinity => $"\"{Infinity}\"",
        double.NegativeInfinity => $"\"{NegativeInfinity}\"",
        0 => 1 / value < 0 ? "-0.0" : "0",
        _ => Digits(value),
    };

    private static string Digits(double value)
    {
#if NET
        return value.ToString("R", CultureInfo.InvariantCulture);
#else
        // The "R" of .NET Framework sometimes drops a digit that is needed.
        return value.ToString("G17", CultureInfo.InvariantCulture);
#endif
    }
}
