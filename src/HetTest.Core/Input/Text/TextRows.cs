using System.Runtime.CompilerServices;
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
    private readonly BareMarkers markers = new(dialect.Start, dialect.Splitter.Delimiter);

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
