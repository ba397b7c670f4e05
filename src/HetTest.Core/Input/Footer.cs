using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;
using HetTest.Core.Input.Cells;
using HetTest.Core.Numerics;

namespace HetTest.Core.Input;

/// <summary>
/// Holds back the text that may close a table in a file or on a sheet, such as a row count or a source. If a row
/// follows, it was part of the table after all. A line must look like prose: that it is a bad row is not enough.
/// </summary>
internal sealed class Footer
{
    private const int MostLines = 1000;

    // Fewer may be slips of the finger in a number.
    private const int FewestLetters = 3;

    private readonly int width;
    private readonly string separator;
    private readonly List<TextRow> firstRows;
    private readonly Dictionary<int, bool> holdsText = [];
    private readonly List<(TextRow Line, Action Deliver)> held = [];

    /// <param name="width">The number of columns, without unnamed ones at the end.</param>
    /// <param name="rows">The first of the table, from which a line that is none of them stands out.</param>
    /// <param name="separator">What stood between the fields.</param>
    public Footer(int width, IEnumerable<TextRow> rows, string separator)
    {
        this.width = width;
        this.separator = separator;
        firstRows = [.. rows.Where(row => row.Filled >= Math.Min(2, width))];
        IsPadded = IsUsual(row => row.Count > 1 && row.Fields[1].StartsWith(' '));
        HasCaptionsAsLabels = IsUsual(row => Prose.IsCaptioned(row[0].AsSpan()));
    }

    /// <summary>Whether a space follows the delimiter in the table's rows.</summary>
    public bool IsPadded { get; }

    /// <summary>Whether their first cells read like "Plant: North".</summary>
    public bool HasCaptionsAsLabels { get; }

    /// <summary>While it is, what is plainly a row can be delivered without passing through here.</summary>
    public bool IsEmpty => held.Count == 0;

    /// <param name="isSetOff">Whether a blank line or a rule stands above the line.</param>
    /// <param name="deliver">Is called once the line proves to be a row.</param>
    public void Add(TextRow line, bool isSetOff, Action deliver)
    {
        bool mayClose = line.Filled == 0 || MayClose(line, isSetOff || !IsEmpty);
        held.Add((line, deliver));
        if (!mayClose || held.Count > MostLines) DeliverHeld();
    }

    /// <summary>Tells of the closing lines. Empty rows at the end are rows, unless such lines follow them.</summary>
    public void End(string fileName, Log log)
    {
        List<TextRow> lines = [.. held.Select(entry => entry.Line).Where(line => line.Filled > 0)];
        if (lines.Count == 0)
        {
            DeliverHeld();
            return;
        }
        string message = $"Left out {Wording.Count(lines.Count, "line")} of text under the table in {fileName}: " +
            $"{Wording.List(lines.Select(TextOf), 3)}.";
        if (lines.Any(MayBeRow)) log.Warn(new Notice($"{message} If that is data, write it like the rows above it."));
        else log.Verbose(message);
    }

    private static bool StartsLikeNumber(string cell) => cell.TrimStart('-', '+', '.', '$') is [>= '0' and <= '9', ..];

    private void DeliverHeld()
    {
        foreach ((_, Action deliver) in held) deliver();
        held.Clear();
    }

    private bool MayClose(TextRow line, bool isSetOff)
    {
        string text = TextOf(line);
        if (Prose.IsRowCount(text)) return true;
        if (text.Count(char.IsLetter) < FewestLetters || StartsLikeRow(line)) return false;

        // Among names, "Star Wars: Episode IV" with its numbers is one more of them.
        bool standsAmongNumbers = line[0].Length > 0 && !HoldsText(0);
        if (Prose.IsCaptioned(line[0].AsSpan()) && !HasCaptionsAsLabels)
        {
            return standsAmongNumbers || line[0][^1] == ':' || !HasNumberInPlace(line);
        }
        bool isSentence = Prose.IsSentence(text);
        if (width == 1) return standsAmongNumbers && (isSentence || (isSetOff && Prose.WordCount(text) > 1));
        if (line.FilledCount == 1) return isSentence || isSetOff || standsAmongNumbers;
        if (IsSplitProse(line)) return isSetOff ? isSentence || standsAmongNumbers : isSentence && line.Count != width;

        // Several cells of words, such as "Checked by" and a name.
        bool isUnlikeRow = line.FilledCount < width || (Prose.WordCount(line[0]) > 1 && standsAmongNumbers);
        return isSetOff && isUnlikeRow && !line.Fields.Any(field => StartsLikeNumber(field.Trim()));
    }

    private bool MayBeRow(TextRow line)
    {
        string text = TextOf(line);
        if (Prose.IsRowCount(text)) return false;
        return line.FilledCount == width || (text.Any(char.IsDigit) && !Prose.IsCaptioned(text.AsSpan()));
    }

    /// <summary>The line as it was written, but for quotes, padding and empty fields.</summary>
    private string TextOf(TextRow line) => string.Join(separator, line.Fields.Where(TextRow.IsFilled)).Trim();

    private bool StartsLikeRow(TextRow line)
    {
        int column = Array.FindIndex(line.Fields, TextRow.IsFilled);
        string first = line[column];

        // "Exported 2026-03-01 14:30" looks like a date with the name of an era.
        if (CellReader.Parse(first.AsSpan()).Kind is not (CellKind.Text or CellKind.ForeignDate)) return true;
        if (!HoldsText(column)) return StartsLikeNumber(first);
        return firstRows.Any(row => row.Number < line.Number && row[column] == first);
    }

    /// <summary>Whether the delimiters in the line are the punctuation or the spaces of a sentence.</summary>
    private bool IsSplitProse(TextRow line)
    {
        bool isPunctuated = !IsPadded && line.Fields.Take(line.Filled).Skip(1).All(field => field.StartsWith(' '));
        if (!isPunctuated && separator != " ") return false;
        return !HasNumberInPlace(line) || (isPunctuated && !HoldsText(0));
    }

    /// <summary>Whether a later field has a number where the table's rows have theirs.</summary>
    private bool HasNumberInPlace(TextRow line) =>
        Enumerable.Range(0, width).Skip(1).Any(i => StartsLikeNumber(line[i]) && !HoldsText(i));

    private bool HoldsText(int ordinal)
    {
        if (holdsText.TryGetValue(ordinal, out bool known)) return known;
        List<string> cells = [.. firstRows.Select(row => row[ordinal]).Where(cell => cell.Length > 0)];
        holdsText[ordinal] = 2 * cells.Count(CellReader.IsValue) < cells.Count;
        return holdsText[ordinal];
    }

    private bool IsUsual(Func<TextRow, bool> test) => 2 * firstRows.Count(test) > firstRows.Count;
}

/// <summary>The signs that text was written for a reader, and is no cell of a table.</summary>
internal static class Prose
{
    private const int SentenceWords = 4;

    // "(8 rows affected)" in any language; "8 rows in set", "8 record(s) selected."
    private const string CountInBrackets = @"\(\d[\d,.]* ?\p{L}(\(s\)|[^()])*\)$";
    private const string CountInWords = @"\d[\d,.]* (row|record)(s|\(s\))? (in set|selected|affected|returned|fetched)";

    public static bool IsRowCount(string line)
    {
        string text = line.Trim();
        if (text.StartsWith('(')) return Regex.IsMatch(text, "^" + CountInBrackets);
        return text.Contains(" r") && Regex.IsMatch(text, "^" + CountInWords);
    }

    /// <summary>As in "Source: plant records" and "* provisional", but not in "12:30" or "C:\data".</summary>
    [MethodImpl(Simd.Inline)]
    public static bool IsCaptioned(ReadOnlySpan<char> text)
    {
        if (text.IsEmpty || char.IsAsciiDigit(text[0])) return false;
        if (text[0] is '*' or '\u2020' or '\u00A9') return true;
        int colon = text.IndexOf(':');
        return colon > 0 && (colon == text.Length - 1 || text[colon + 1] == ' ');
    }

    public static bool IsSentence(string text) =>
        WordCount(text) >= SentenceWords || (WordCount(text) > 1 && text[^1] == '.');

    public static int WordCount(string text) => text.Split([' '], StringSplitOptions.RemoveEmptyEntries).Length;
}
