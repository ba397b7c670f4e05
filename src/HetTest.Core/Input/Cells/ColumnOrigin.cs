namespace HetTest.Core.Input.Cells;

/// <summary>Where a column stands in its source, for messages that point at a cell. Rows are indexed from 0.</summary>
/// <param name="Ordinal">The column's place in the header.</param>
internal sealed record ColumnOrigin(string Name, int Ordinal, SourceTraits Traits)
{
    /// <summary>"row 6", or in a workbook "row 6 (cell B7)".</summary>
    public string Row(int row) => $"row {row + 1}{Address(row)}";

    /// <summary>"row 6 of column 'x'", or in a workbook "row 6 of column 'x' (cell B7)".</summary>
    public string Place(int row) => $"row {row + 1} of column {Wording.Quote(Name)}{Address(row)}";

    /// <summary><see cref="Place"/>, to start a sentence.</summary>
    public string CapitalPlace(int row) => Wording.Capital(Place(row));

    private string Address(int row) => Traits.AddressOf is { } addressOf ? $" (cell {addressOf(row, Ordinal)})" : "";
}
