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
