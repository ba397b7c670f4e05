namespace HetTest.Core.Input.Workbooks;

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
