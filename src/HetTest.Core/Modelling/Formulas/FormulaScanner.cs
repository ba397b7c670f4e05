using System.Globalization;
using System.Text.RegularExpressions;

namespace HetTest.Core.Modelling.Formulas;

/// <summary>Steps through the text of a formula, and points at the place in its errors.</summary>
internal sealed class FormulaScanner(string text)
{
    private static readonly Regex NumberPattern = new(@"\G([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]{1,2})?(?![\w.])");
    private static readonly Regex NamePattern = new(@"\G([\p{L}_]|\.(?=[\p{L}_]))[\w.]*");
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

    public bool Take(char symbol)
    {
        if (IsAtEnd || text[position] != symbol) return false;
        position++;
        return true;
    }

    public void Expect(char symbol, string remedy)
    {
        if (!Take(symbol)) throw Error($"'{symbol}' is expected", remedy);
    }

    public double? TakeNumber() =>
        Take(NumberPattern) is { } number ? double.TryParse(number, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) ? value : double.PositiveInfinity : null;

    /// <summary>A plain or backquoted name.</summary>
    public string? TakeName()
    {
        int start = Position;
        if (!Take('`')) return Take(NamePattern);
        int end = text.IndexOf('`', position);
        if (end <= position) throw Error("a backquoted name is empty or never closed", "Write it as `Unit price`, and put the formula in single quotes.", start);
        position = end + 1;
        return text.Substring(start + 1, end - start - 1);
    }

    /// <summary>Runs a parser one level deeper.</summary>
    public T Nested<T>(Func<T> parse)
    {
        if (++depth > Limits.FormulaDepth)
        {
            throw new HetTestException(ErrorId.LimitExceeded, $"The formula is nested more than {Limits.FormulaDepth} deep, which is the limit. Compute the term as a column first.");
        }
        T result = parse();
        depth--;
        return result;
    }

    /// <summary>Parses what follows an opening parenthesis, and the closing one.</summary>
    public T Enclosed<T>(Func<T> parse)
    {
        T result = Nested(parse);
        Expect(')', "Close the parenthesis. A function takes one argument.");
        return result;
    }

    public HetTestException Error(string cause, string remedy, int? at = null)
    {
        const int Context = 35;
        int place = at ?? Position, start = Math.Max(0, place - Context);
        string shown = string.Concat(text.Skip(start).Take(2 * Context).Select(c => char.IsControl(c) ? ' ' : c));
        string near = place == text.Length ? "its end" : Wording.Quote(string.Concat(text.Skip(place).Take(12)));
        return new(ErrorId.InvalidFormula, $"In the formula, {cause} at position {place + 1}, near {near}. {remedy}\n{shown}\n{new string(' ', place - start)}^");
    }

    private string? Take(Regex pattern)
    {
        Match match = pattern.Match(text, Position);
        position += match.Length;
        return match.Success ? match.Value : null;
    }
}
