namespace HetTest.Core.Input.Workbooks;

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
