using ExcelDataReader;
using HetTest.Core.Input.Cells;

namespace HetTest.Core.Input.Workbooks;

/// <summary>A cell that is merged down over several rows shows its value beside them all, but stores it only in the first.</summary>
internal sealed class MergedCells(CellRange[] ranges)
{
    private readonly ILookup<(int Row, int Column), int> lastRows = ranges.Where(range => range.ToRow > range.FromRow).ToLookup(range => (range.FromRow, range.FromColumn), range => range.ToRow);
    private readonly Dictionary<int, (int LastRow, object? Value)> open = [];

    /// <summary>The value that the cell shows. Rows must come from the top down.</summary>
    public object? Fill(int row, int column, object? stored)
    {
        if (lastRows.Count == 0) return stored;
        if (lastRows.Contains((row, column))) open[column] = (lastRows[(row, column)].First(), stored);
        return open.TryGetValue(column, out (int LastRow, object? Value) above) && row <= above.LastRow ? above.Value : stored;
    }
}
