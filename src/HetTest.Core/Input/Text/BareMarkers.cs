using System.Runtime.CompilerServices;
using HetTest.Core.Input.Cells;
using HetTest.Core.Numerics;

namespace HetTest.Core.Input.Text;

/// <summary>
/// Programs that put all text in quotes leave their marker of a missing cell bare. In such a column NA is missing,
/// and "NA" is Namibia.
/// </summary>
internal sealed class BareMarkers
{
    private const int LongestMarker = 4;
    private static readonly string[] Markers = ["NA", "N/A", "<NA>", "NaN", "NULL", ".", "\\N"];

    private readonly bool[] quotesItsText;

    public BareMarkers(TableStart start, char delimiter)
    {
        quotesItsText = new bool[start.Names.Count];
        List<TextRow> rows = [.. start.Rows.Where(row => row.Count >= start.Names.Filled && row.Filled > 1)];
        for (int ordinal = 0; ordinal < quotesItsText.Length; ordinal++)
        {
            bool quotesByHabit = rows.Prepend(start.Names).Any(row => IsNeedlesslyQuoted(row, ordinal, delimiter));
            quotesItsText[ordinal] = quotesByHabit && !rows.Any(row => IsBareText(row, ordinal));
        }
    }

    /// <summary>Whether the cell is missing unless it stood in quotes.</summary>
    [MethodImpl(Simd.Inline)]
    public bool Match(int ordinal, ReadOnlySpan<char> cell) =>
        cell.Length <= LongestMarker && quotesItsText[ordinal] && IsMarker(cell);

    private static bool IsMarker(ReadOnlySpan<char> cell)
    {
        if (cell.IsEmpty || char.IsAsciiDigit(cell[0])) return false;
        foreach (string marker in Markers)
        {
            if (cell.Equals(marker.AsSpan(), StringComparison.OrdinalIgnoreCase)) return true;
        }
        return false;
    }

    /// <summary>Quotes around a delimiter, a quote or a line break are written by every program.</summary>
    private static bool IsNeedlesslyQuoted(TextRow row, int ordinal, char delimiter) =>
        ordinal < row.Count && row.IsQuoted[ordinal] && row.Fields[ordinal].IndexOfAny([delimiter, '"', '\n']) < 0;

    private static bool IsBareText(TextRow row, int ordinal)
    {
        if (ordinal >= row.Count || row.IsQuoted[ordinal]) return false;
        ReadOnlySpan<char> cell = row[ordinal].AsSpan();
        return !IsMarker(cell) && CellReader.Parse(cell).Kind == CellKind.Text;
    }
}
