namespace HetTest.Core.Input.Workbooks;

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
