using System.Runtime.CompilerServices;
using HetTest.Core.Input.Cells;
using HetTest.Core.Numerics;

namespace HetTest.Core.Input.Text;

/// <summary>Sorts the records below a header into rows, which it sends on, and lines that are none.</summary>
/// <param name="wrongWidth">The error for a row that cannot be lined up with the header.</param>
internal sealed class TextRows(Dialect dialect, RowRelay relay, Func<TextRow, HetTestException> wrongWidth)
{
    private const int MostClosingLines = 1000;

    private readonly int width = dialect.Start.Names.Count;
    private readonly int namedWidth = dialect.Start.Names.Filled;
    private readonly bool needsEveryField = dialect.Splitter.NeedsEveryField || dialect.Start.HasRowNames;
    private readonly ClosingLines closing = new(new(dialect.Start), dialect.Splitter);
    private readonly UnquotedMarkers markers = new(dialect.Start, dialect.Splitter.Delimiter);

    // Lines that close the table unless a row follows. Each is checked as a row if one does.
    private readonly List<(TextRow Line, bool LinesUp)> held = [];
    private bool isSetOff;

    [MethodImpl(Simd.Hot)]
    public void Add(CsvRecords record)
    {
        if (held.Count == 0 && LinesUp(record) && closing.IsPlainlyRow(record)) Send(record);
        else if (record.IsBlank) isSetOff = true;
        else if (!record.IsComment(width)) AddDoubtful(record.ToRow(), LinesUp(record));
    }

    /// <summary>Tells of the closing lines. Empty rows at the end are rows, unless such lines follow them.</summary>
    public void End(string fileName, Log log)
    {
        List<TextRow> lines = [.. held.Select(entry => entry.Line).Where(line => line.Filled > 0)];
        if (lines.Count == 0)
        {
            SendHeld();
            return;
        }
        string message = $"Left out {Wording.Count(lines.Count, "line")} of text under the table in {fileName}: " +
            $"{Wording.List(lines.Select(closing.TextOf), 3)}.";
        bool mayBeRow = lines.Any(closing.IsDoubtful);
        if (mayBeRow) log.Warn(new Notice($"{message} If that is data, write it like the rows above it."));
        else log.Verbose(message);
    }

    /// <summary>Extra fields do no harm if the row ends where the header's names do.</summary>
    [MethodImpl(Simd.Inline)]
    private bool LinesUp(CsvRecords record)
    {
        if (record.Count <= width) return record.Count == width || !needsEveryField;
        for (int ordinal = namedWidth; ordinal < record.Count; ordinal++)
        {
            if (!record[ordinal].IsWhiteSpace()) return false;
        }
        return true;
    }

    private void AddDoubtful(TextRow line, bool linesUp)
    {
        if (Rules.IsRule(line.Fields, isUnderHeader: line.Number == 2))
        {
            isSetOff = line.Number > 2;
            return;
        }
        bool mayClose = line.Filled == 0 || closing.MayClose(line, isSetOff);
        if (mayClose && held.Count < MostClosingLines)
        {
            held.Add((line, linesUp));
            isSetOff = true;
            return;
        }
        SendHeld();
        Send(line, linesUp);
        isSetOff = false;
    }

    private void SendHeld()
    {
        foreach ((TextRow line, bool linesUp) in held) Send(line, linesUp);
        held.Clear();
    }

    [MethodImpl(Simd.Inline)]
    private void Send(CsvRecords record)
    {
        RowBatch batch = relay.Batch;
        foreach (int ordinal in batch.Ordinals)
        {
            ReadOnlySpan<char> cell = record[ordinal];
            batch.AddText(markers.Match(ordinal, cell) && !record.IsQuoted(ordinal) ? [] : cell);
        }
        relay.EndRow();
        isSetOff = false;
    }

    private void Send(TextRow row, bool linesUp)
    {
        if (!linesUp) throw wrongWidth(row);
        RowBatch batch = relay.Batch;
        foreach (int ordinal in batch.Ordinals)
        {
            ReadOnlySpan<char> cell = ordinal < row.Count ? row.Fields[ordinal].AsSpan() : [];
            batch.AddText(markers.Match(ordinal, cell) && !row.IsQuoted[ordinal] ? [] : cell);
        }
        relay.EndRow();
    }
}

/// <summary>
/// Programs that put all text in quotes leave their marker of a missing cell bare. In such a column NA is missing,
/// and "NA" is Namibia.
/// </summary>
internal sealed class UnquotedMarkers
{
    private const int LongestMarker = 4;
    private static readonly string[] Markers = ["NA", "N/A", "<NA>", "NaN", "NULL", ".", "\\N"];

    private readonly bool[] quotesItsText;

    public UnquotedMarkers(TableStart start, char delimiter)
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
