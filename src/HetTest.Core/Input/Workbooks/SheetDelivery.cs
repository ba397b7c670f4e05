using System.Runtime.CompilerServices;
using HetTest.Core.Numerics;

namespace HetTest.Core.Input.Workbooks;

/// <summary>Hands the rows under a sheet's header to a sink.</summary>
internal sealed class SheetDelivery(SheetHeader header, IRowSink sink)
{
    private readonly MergedCells mergedCells = new(header.Merges);
    private readonly RowAddresses addresses = new();
    private readonly UncomputedFormulas uncomputed = new();

    private Header Columns => header.Candidate.Header;

    public void Deliver(IEnumerable<SheetRow> rows, Log log)
    {
        sink.Begin(Columns, new(AddressOf: addresses.AddressOf));
        SheetFooter footer = new(header, Deliver);
        foreach (SheetRow row in rows)
        {
            if (row.Index > header.LastRow) footer.Add(row);
        }

        if (footer.Lines is [var first, ..])
        {
            string lines = Wording.Count(footer.Lines.Count, "line");
            log.Verbose($"Skipped {lines} of text under the table, from row {first.Index + 1} of the sheet.");
        }
        if (uncomputed.Describe(Columns, IsUsed) is { } notice) log.WarnOfData(notice);
    }

    [MethodImpl(Simd.Hot)]
    private void Deliver(SheetRow row)
    {
        addresses.Add(row.Index);
        foreach (CellSlot slot in sink.Slots)
        {
            object? value = mergedCells.ShownAt(row, slot.Ordinal);
            bool isUncomputed = value == UncomputedFormulas.Cell;
            if (isUncomputed) uncomputed.Add(new(row.Index, slot.Ordinal));
            slot.Add(isUncomputed ? null : value);
        }
        sink.EndRow();
    }

    private bool IsUsed(int column) =>
        sink.WantsEveryColumn || sink.NamedColumns.Any(name => Columns.Contains(name) && Columns.Find(name) == column);
}

/// <summary>A rectangle of cells that show as one. Only the first stores the value.</summary>
internal readonly record struct MergedRange(CellAddress First, CellAddress Last)
{
    public IEnumerable<int> Columns => Enumerable.Range(First.Column, Math.Max(0, Last.Column - First.Column + 1));

    public bool IsWide => Last.Column > First.Column;

    public bool IsTall => Last.Row > First.Row;
}

/// <summary>Repeats a cell that is merged downwards in each of the rows beside which it shows.</summary>
internal sealed class MergedCells(IEnumerable<MergedRange> ranges)
{
    private readonly ILookup<CellAddress, int> lastRows =
        ranges.Where(range => range.IsTall).ToLookup(range => range.First, range => range.Last.Row);

    private readonly Dictionary<int, Repeat> repeatsByColumn = [];

    /// <summary>Rows must come from the top down.</summary>
    public object? ShownAt(SheetRow row, int column)
    {
        if (lastRows.Count == 0) return row[column];
        CellAddress address = new(row.Index, column);
        if (lastRows.Contains(address)) repeatsByColumn[column] = new(row[column], lastRows[address].First());
        bool isRepeated = repeatsByColumn.TryGetValue(column, out Repeat repeat) && row.Index <= repeat.LastRow;
        return isRepeated ? repeat.Value : row[column];
    }

    private readonly record struct Repeat(object? Value, int LastRow);
}

/// <summary>Where on the sheet each delivered row stands. It keeps only the places where rows were skipped.</summary>
internal sealed class RowAddresses
{
    private readonly List<Stretch> stretches = [];
    private int rowCount;

    public void Add(int sheetRow)
    {
        int offset = sheetRow - rowCount;
        if (stretches.Count == 0 || stretches[^1].Offset != offset) stretches.Add(new(rowCount, offset));
        rowCount++;
    }

    public string AddressOf(int row, int column)
    {
        int offset = stretches.FindLast(stretch => stretch.FirstRow <= row).Offset;
        return new CellAddress(row + offset, column).ToString();
    }

    private readonly record struct Stretch(int FirstRow, int Offset);
}

/// <summary>
/// Counts the formulas whose result is not in the file. Libraries that write workbooks leave the computing to Excel,
/// so these cells look filled on the screen and are empty to us.
/// </summary>
internal sealed class UncomputedFormulas
{
    /// <summary>Stands for such a formula in a <see cref="SheetRow"/>.</summary>
    public static readonly object Cell = new();

    private readonly SortedDictionary<int, Tally> talliesByColumn = [];

    public void Add(CellAddress address)
    {
        if (!talliesByColumn.TryGetValue(address.Column, out Tally tally)) tally = new(address, 0);
        talliesByColumn[address.Column] = tally with { Count = tally.Count + 1 };
    }

    /// <summary>Null if the columns that matter have none.</summary>
    public Notice? Describe(Header header, Func<int, bool> matters)
    {
        List<Tally> tallies = [.. talliesByColumn.Values.Where(tally => matters(tally.First.Column))];
        if (tallies.Count == 0) return null;

        string formulas = Wording.Count(tallies.Sum(tally => tally.Count), "formula");
        string columns = Wording.List(tallies.Select(tally => header.Names[tally.First.Column]));
        return new Notice(
            $"The workbook holds no result for {formulas} in {columns}, starting at cell {tallies[0].First}, so such " +
            "cells count as missing. Open the file in Excel and save it, to have them computed.");
    }

    private readonly record struct Tally(CellAddress First, int Count);
}
