using HetTest.Core.Input.Cells;

namespace HetTest.Core.Input.Text;

/// <summary>
/// Recognises the layout of R's write.table, where each row starts with a name that has no field in the header. A
/// delimiter inside a cell also makes every row one too long, and must not pass for it.
/// </summary>
internal static class RowNames
{
    public static bool AreIn(TextRow header, IReadOnlyList<TextRow> rows, char delimiter)
    {
        List<TextRow> longRows = [.. rows.TakeWhile(row => row.Count == header.Count + 1)];
        if (longRows.Count < 2 || 2 * longRows.Count < rows.Count) return false;

        bool hasOnlyTrailingDelimiters = longRows.All(row => row.Filled < row.Count);
        if (hasOnlyTrailingDelimiters || header.Filled < header.Count) return false;

        List<string> names = [.. longRows.Select(row => row[0])];
        if (names.Contains("") || names.Distinct().Count() < names.Count) return false;
        if (AreQuotedNumbers(longRows)) return true;

        bool isUnderTitle = longRows[0].Fields.All(CellReader.IsWord) && !longRows[1].Fields.All(CellReader.IsWord);
        bool areMeasurements = !AreQuoted(longRows) && !names.All(IsDigits) && names.Any(CellReader.IsValue);
        bool haveSplitCells = longRows.All(HasSplitText) || (delimiter == ',' && HaveSplitNumbers(longRows));
        return !isUnderTitle && !areMeasurements && !haveSplitCells;
    }

    /// <summary>As R writes them unless it is told otherwise. Bare names leave room for doubt.</summary>
    public static bool AreQuoted(IEnumerable<TextRow> rows) => rows.All(row => row.IsQuoted[0]);

    public static TextRow WithTheirColumn(TextRow header) =>
        header with { Fields = ["", .. header.Fields], IsQuoted = [false, .. header.IsQuoted] };

    private static bool AreQuotedNumbers(List<TextRow> rows) => AreQuoted(rows) && rows.All(row => IsDigits(row[0]));

    private static bool IsDigits(string text) => text.Length > 0 && text.All(char.IsAsciiDigit);

    /// <summary>As "Smith, John" gives. R puts no space after a delimiter.</summary>
    private static bool HasSplitText(TextRow row) =>
        Enumerable.Range(1, row.Count - 1).Any(i => !row.IsQuoted[i] && row.Fields[i].StartsWith(' '));

    /// <summary>Whether every row could hold a number with a decimal comma, or a comma after its thousands.</summary>
    private static bool HaveSplitNumbers(List<TextRow> rows)
    {
        bool hasDecimalPoints = rows.Any(row => row.Fields.Any(IsPointNumber));
        return rows.All(row => Enumerable.Range(1, row.Count - 1).Any(ordinal => IsSplitAt(row, ordinal)));

        bool IsSplitAt(TextRow row, int ordinal)
        {
            string left = row[ordinal - 1];
            if (row.IsQuoted[ordinal - 1] || row.IsQuoted[ordinal]) return false;
            if (left.Length == 0 || !char.IsAsciiDigit(left[^1])) return false;
            int digitsAfter = row[ordinal].TakeWhile(char.IsAsciiDigit).Count();
            return hasDecimalPoints ? digitsAfter == 3 && !left.Contains('.') : digitsAfter > 0;
        }
    }

    /// <summary>1.234 is none: it may be the first half of 1.234,5.</summary>
    private static bool IsPointNumber(string text) => CellReader.Parse(text.AsSpan()).Kind == CellKind.PointNumber;
}
