using System.Runtime.CompilerServices;
using HetTest.Core.Numerics;

namespace HetTest.Core.Input.Workbooks;

/// <summary>Hands the rows under a sheet's header to a sink.</summary>
internal sealed class SheetDelivery(SheetHeader header, IRowSink sink)
{
    private readonly MergedCells mergedCells = new(header.Merges);
    private readonly RowAddresses addresses = new();

    /// <summary>The formulas without a result, which look filled on the screen: the first and their count.</summary>
    private readonly SortedDictionary<int, (CellAddress First, int Count)> uncomputedByColumn = [];

    private Header Columns => header.Candidate.Header;

    public void Deliver(IEnumerable<SheetRow> rows, string fileName, Log log)
    {
        sink.Begin(Columns, new(AddressOf: addresses.AddressOf));
        HashSet<int> used = [.. UsedColumns()];
        int margin = Columns.Names.TakeWhile((name, i) => name.Length == 0 && IsMostlyBlank(i)).Count();
        int width = Columns.Names.ToList().FindLastIndex(name => name.Length > 0) + 1 - margin;
        Footer footer = new(Math.Max(1, width), header.Rows.Select(row => row.ToText(margin)), separator: "\t");
        SummaryFormulas summaries = new(used);
        int above = header.LastRow;
        foreach (SheetRow row in summaries.Remove(rows.Where(row => row.Index > header.LastRow)))
        {
            if (footer.IsEmpty && IsPlainlyRow(row)) Deliver(row);
            else AddTo(footer, row, Math.Min(margin, row.FilledColumns.First()), isSetOff: row.Index > above + 1);
            above = row.Index;
        }
        footer.End(fileName, log);
        summaries.Tell(log);
        WarnOfUncomputed(used, log);
    }

    /// <summary>It has a number or a date, and no caption before that, as "Printed:" is.</summary>
    private static bool IsPlainlyRow(SheetRow row)
    {
        for (int column = 0; column < row.Width; column++)
        {
            if (row[column] is string text && Prose.IsCaptioned(text.AsSpan())) return false;
            if (row[column] is not (null or string)) return true;
        }
        return false;
    }

    private bool IsMostlyBlank(int column) => 2 * header.Rows.Count(row => row.IsFilled(column)) < header.Rows.Count();

    private void AddTo(Footer footer, SheetRow row, int firstColumn, bool isSetOff) =>
        footer.Add(row.ToText(firstColumn), isSetOff, () => Deliver(row));

    [MethodImpl(Simd.Hot)]
    private void Deliver(SheetRow row)
    {
        addresses.Add(row.Index);
        foreach (CellSlot slot in sink.Slots)
        {
            object? value = mergedCells.ShownAt(row, slot.Ordinal);
            slot.Add(value == SheetRow.Uncomputed ? null : value);
            if (value != SheetRow.Uncomputed) continue;
            if (!uncomputedByColumn.TryGetValue(slot.Ordinal, out var seen)) seen = (new(row.Index, slot.Ordinal), 0);
            uncomputedByColumn[slot.Ordinal] = (seen.First, seen.Count + 1);
        }
        sink.EndRow();
    }

    private IEnumerable<int> UsedColumns() =>
        (sink.WantsEveryColumn ? Columns.Named : sink.NamedColumns).SelectMany(Columns.Matches);

    private void WarnOfUncomputed(HashSet<int> used, Log log)
    {
        var found = uncomputedByColumn.Values.Where(seen => used.Contains(seen.First.Column)).ToList();
        if (found.Count == 0) return;
        string formulas = Wording.Count(found.Sum(seen => seen.Count), "formula");
        string columns = Wording.List(found.Select(seen => Columns.Names[seen.First.Column]));
        log.WarnOfData(new Notice(
            $"The workbook holds no result for {formulas} in {columns}, starting at cell {found[0].First}, so such " +
            "cells count as missing. Open the file in Excel and save it, to have them computed."));
    }
}

/// <summary>Repeats a cell that is merged downwards in each of the rows beside which it shows.</summary>
internal sealed class MergedCells(IEnumerable<CellArea> ranges)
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
