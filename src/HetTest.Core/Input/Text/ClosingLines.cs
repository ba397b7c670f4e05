using System.Runtime.CompilerServices;
using HetTest.Core.Input.Cells;
using HetTest.Core.Numerics;

namespace HetTest.Core.Input.Text;

/// <summary>
/// Tells the text that may close a table, such as a row count or a source, from the table's rows. A line must look
/// like prose to count: that it is a bad row is not enough.
/// </summary>
internal sealed class ClosingLines(RowHabits table, Splitter splitter)
{
    // Fewer may be slips of the finger in a number.
    private const int FewestLetters = 3;

    /// <summary>A quick test that most rows pass, and no closing line, rule, comment or blank line.</summary>
    [MethodImpl(Simd.Hot)]
    public bool IsPlainlyRow(CsvRecords record)
    {
        ReadOnlySpan<char> first = CellReader.Trim(record[0]);

        // Between spaces, "8 rows selected" starts with a number too.
        if (IsNumeral(first)) return !splitter.NeedsEveryField || record[1] is not ['r', ..];
        if (first is ['(', ..] || record.IsComment(table.FieldCount)) return false;
        if (Prose.IsCaptioned(first) && !table.HasCaptionsAsLabels) return false;
        for (int ordinal = 1; ordinal < record.Count; ordinal++)
        {
            if (IsPlainlyCell(record[ordinal])) return true;
        }
        return false;
    }

    /// <param name="isSetOff">Whether a blank line, a rule or another closing line stands above it.</param>
    public bool MayClose(TextRow line, bool isSetOff)
    {
        string text = TextOf(line);
        if (Prose.IsRowCount(text)) return true;
        if (text.Count(char.IsLetter) < FewestLetters) return false;

        bool isCaptioned = Prose.IsCaptioned(line[0].AsSpan()) && !table.HasCaptionsAsLabels;
        bool isInOnePiece = line.Filled == 1 || IsSplitProse(line);
        if (!(isCaptioned || isInOnePiece) || StartsLikeRow(line)) return false;

        // Among names, "Star Wars: Episode IV" with its numbers is one more of them.
        bool standsAmongNumbers = !table.HoldsText(0);
        if (isCaptioned) return standsAmongNumbers || line[0][^1] == ':' || !HasNumberInPlace(line);

        bool isSentence = Prose.IsSentence(text);
        if (table.Width == 1) return standsAmongNumbers && (isSentence || (isSetOff && Prose.WordCount(text) > 1));
        if (line.Filled == 1) return isSentence || isSetOff || standsAmongNumbers;
        return isSetOff ? isSentence || standsAmongNumbers : isSentence && line.Count != table.Width;
    }

    /// <summary>Whether a closing line might have been meant as a row after all.</summary>
    public bool IsDoubtful(TextRow line)
    {
        string text = TextOf(line);
        if (Prose.IsRowCount(text)) return false;
        return line.Filled == table.Width || (text.Any(char.IsDigit) && !Prose.IsCaptioned(text.AsSpan()));
    }

    /// <summary>The line as it was written, but for quotes and padding.</summary>
    public string TextOf(TextRow line) =>
        string.Join(splitter.IsFixedWidth ? " " : $"{splitter.Delimiter}", line.Fields.Take(line.Filled)).Trim();

    [MethodImpl(Simd.Inline)]
    private static bool IsNumeral(ReadOnlySpan<char> cell) =>
        !cell.IsEmpty && (char.IsAsciiDigit(cell[0]) || cell[0] == '-') && char.IsAsciiDigit(cell[^1]);

    private static bool StartsLikeNumber(string cell) => cell.TrimStart('-', '+', '.', '$') is [>= '0' and <= '9', ..];

    /// <summary>No piece of a rule, nor of a sentence, whose commas have a space after them.</summary>
    [MethodImpl(Simd.Inline)]
    private bool IsPlainlyCell(ReadOnlySpan<char> field)
    {
        ReadOnlySpan<char> cell = CellReader.Trim(field);
        if (splitter.NeedsEveryField) return IsNumeral(cell);
        return !cell.IsEmpty && !Rules.IsPartOfRule(cell[^1]) && (field[0] != ' ' || table.IsPadded);
    }

    private bool StartsLikeRow(TextRow line)
    {
        string first = line[0];

        // "Exported 2026-03-01 14:30" looks like a date with the name of an era.
        bool isText = CellReader.Parse(first.AsSpan()).Kind is CellKind.Text or CellKind.ForeignDate;
        if (!isText || first.Length == 0) return true;
        return table.HoldsText(0) ? table.HasLabelOf(line) : StartsLikeNumber(first);
    }

    /// <summary>Whether the delimiters in the line are the punctuation or the spaces of a sentence.</summary>
    private bool IsSplitProse(TextRow line)
    {
        if (line.Filled < 2) return false;
        IEnumerable<string> later = line.Fields.Take(line.Filled).Skip(1);
        bool isPunctuated = !table.IsPadded && later.All(field => field.StartsWith(' '));
        if (!isPunctuated && !splitter.NeedsEveryField) return false;
        return !HasNumberInPlace(line) || (isPunctuated && !table.HoldsText(0));
    }

    /// <summary>Whether a later field has a number where the table's rows have theirs.</summary>
    private bool HasNumberInPlace(TextRow line) =>
        Enumerable.Range(0, table.Width).Skip(1).Any(i => StartsLikeNumber(line[i]) && !table.HoldsText(i));
}
