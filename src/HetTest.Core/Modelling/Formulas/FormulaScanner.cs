using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace HetTest.Core.Modelling.Formulas;

/// <summary>Steps through the text of a formula, and points at the place in its errors.</summary>
/// <param name="subject">What errors call the text.</param>
internal sealed class FormulaScanner(string text, string subject = "the formula")
{
    public const string NameHint =
        "Put a name with spaces or signs in backquotes, and the whole formula in single quotes.";

    private static readonly Regex NumberPattern = new(@"\G([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]{1,3})?(?![\w.])");
    private static readonly Regex NamePattern = new(@"\G([\p{L}_]|\.(?=[\p{L}_]))[\w.]*");
    private static readonly Regex TruthPattern = new(@"\G(TRUE|FALSE)(?![\w.])");
    private int position;
    private int depth;

    /// <summary>Where the next token starts.</summary>
    public int Position
    {
        get
        {
            while (position < text.Length && char.IsWhiteSpace(text[position])) position++;
            return position;
        }
    }

    public bool IsAtEnd => Position == text.Length;

    /// <summary>A column's name as a formula has it: in backquotes, if it needs them.</summary>
    public static string Spell(string name)
    {
        bool isPlain = NamePattern.Match(name).Length == name.Length && !TruthPattern.IsMatch(name);
        return isPlain ? name : Enclose(name, '`');
    }

    /// <summary>Between two marks, with any mark inside it doubled.</summary>
    public static string Enclose(string content, char mark) =>
        mark + content.Replace($"{mark}", $"{mark}{mark}") + mark;

    public bool IsAtAny(string symbols) => !IsAtEnd && symbols.Contains(text[position]);

    public bool Take(char symbol)
    {
        if (IsAtEnd || text[position] != symbol) return false;
        position++;
        return true;
    }

    public bool Take(string symbol)
    {
        if (string.CompareOrdinal(text, Position, symbol, 0, symbol.Length) != 0) return false;
        position += symbol.Length;
        return true;
    }

    /// <summary>'^', or '**'.</summary>
    public bool TakePower() => Take('^') || Take("**");

    public void Expect(char symbol, string remedy)
    {
        if (!Take(symbol)) throw Error($"'{symbol}' is expected", remedy);
    }

    public double? TakeNumber()
    {
        int start = Position;
        if (Take(NumberPattern) is not { } digits) return null;
        bool isRead = double.TryParse(digits, NumberStyles.Float, CultureInfo.InvariantCulture, out double number);
        if (isRead && double.IsFinite(number)) return number;
        throw Error("a number is too large", "Use other units.", start);
    }

    /// <summary>TRUE or FALSE.</summary>
    /// <param name="mayBeShort">Where no column can stand, T and F do too.</param>
    public string? TakeTruth(bool mayBeShort = false) =>
        Take(TruthPattern) ?? (mayBeShort ? TakeNameIf(name => name is "T" or "F") : null);

    /// <summary>The name of an argument, and the '=' after it.</summary>
    public string? TakeLabel() => TakeNameIf(_ => Take('=') && !IsAtAny("="));

    /// <summary>This function's name, and the parenthesis after it.</summary>
    public bool TakeCall(string function) =>
        TakeNameIf(name => name.Equals(function, StringComparison.OrdinalIgnoreCase) && Take('(')) is not null;

    /// <summary>
    /// Whether the parenthesis that was just opened holds a condition, and not terms. That takes a comparison: (x | g)
    /// is how R's mixed models are written, and stays an error.
    /// </summary>
    public bool EnclosesCondition()
    {
        bool hasOperator = false;
        bool compares = false;
        char? quote = null;
        for (int place = position, level = 1; place < text.Length && level > 0; place++)
        {
            char symbol = text[place];
            if (quote is null ? symbol is '`' or '"' or '\'' : symbol == quote) quote = quote is null ? symbol : null;
            if (quote is not null) continue;
            level += symbol switch { '(' => 1, ')' => -1, _ => 0 };
            compares |= "<>=!%".Contains(symbol);
            hasOperator |= level == 1 && "<>=!%&|".Contains(symbol);
        }
        return hasOperator && compares;
    }

    /// <summary>A plain or backquoted name.</summary>
    public string? TakeName()
    {
        int start = Position;
        if (!Take('`')) return Take(NamePattern);
        return TakeUpTo('`') ?? throw Error(
            "a backquoted name is empty or never closed",
            "Write it as `Unit price`, and put the formula in single quotes.",
            start);
    }

    /// <summary>Text in single or double quotes.</summary>
    public string? TakeQuoted()
    {
        int start = Position;
        if (!IsAtAny("\"'")) return null;
        position++;
        return TakeUpTo(text[start]) ?? throw Error(
            "a quoted level is empty or never closed", "Write it as I(Line == \"A\").", start);
    }

    /// <summary>Runs a parser one level deeper.</summary>
    public T Nested<T>(Func<T> parse)
    {
        depth++;
        if (depth > Limits.FormulaDepth)
        {
            throw new HetTestException(ErrorId.LimitExceeded,
                $"The formula is nested more than {Limits.FormulaDepth} deep, which is the limit. " +
                "Compute the term as a column first.");
        }
        T result = parse();
        depth--;
        return result;
    }

    /// <summary>Parses what follows an opening parenthesis, and the closing one.</summary>
    public T Enclosed<T>(Func<T> parse)
    {
        T result = Nested(parse);
        Expect(')', IsAtAny(",") ? "There is one argument too many." : "Close the parenthesis.");
        return result;
    }

    public HetTestException Error(string cause, string remedy, int? at = null)
    {
        const int Context = 35;
        int place = at ?? Position;
        int start = Math.Max(0, place - Context);
        string excerpt = string.Concat(text.Skip(start).Take(2 * Context).Select(c => char.IsControl(c) ? ' ' : c));
        string pointer = new string(' ', place - start) + "^";
        string near = place == text.Length ? "its end" : Wording.Quote(string.Concat(text.Skip(place).Take(12)));
        return new(ErrorId.InvalidFormula,
            $"In {subject}, {cause} at position {place + 1}, near {near}. {remedy}\n{excerpt}\n{pointer}");
    }

    private string? Take(Regex pattern)
    {
        Match match = pattern.Match(text, Position);
        position += match.Length;
        return match.Success ? match.Value : null;
    }

    /// <summary>Stays where it is, unless it is at a plain name that is accepted.</summary>
    private string? TakeNameIf(Func<string, bool> accepts)
    {
        int start = Position;
        if (Take(NamePattern) is { } name && accepts(name)) return name;
        position = start;
        return null;
    }

    /// <summary>What stands before the closing mark, where two marks mean one; null if empty or never closed.</summary>
    private string? TakeUpTo(char mark)
    {
        StringBuilder content = new();
        while (true)
        {
            int end = text.IndexOf(mark, position);
            if (end < 0) return null;
            content.Append(text, position, end - position);
            position = end + 1;
            bool isDoubled = position < text.Length && text[position] == mark;
            if (!isDoubled) return content.Length > 0 ? content.ToString() : null;
            content.Append(mark);
            position++;
        }
    }
}
