using HetTest.Core.Input;
using HetTest.Core.Input.Cells;

namespace HetTest.Core.Analyses.Predictions;

/// <summary>Holds one cell of the current row as it came, since how to read it depends on the row's group.</summary>
internal sealed class HeldCell(ColumnOrigin origin) : CellSlot(origin.Ordinal)
{
    public ColumnOrigin Origin => origin;

    public object? Value { get; private set; }

    public bool HoldsName => Value is string text && new Header([text]).Contains(origin.Name);

    public override void AddText(ReadOnlySpan<char> text) => Value = text.ToString();

    public override void Add(object? value) => Value = value;
}

/// <summary>The cells of the current row, with readers that the fits of all groups share.</summary>
internal sealed class RowCells(Header header, SourceTraits traits, CellOptions options)
{
    private readonly SortedDictionary<int, HeldCell> cells = [];
    private readonly Dictionary<(int Ordinal, CellFormat Format, string Markers), ValueReader> readers = [];

    public CellSlot[] Slots => [.. cells.Values];

    /// <summary>Asks the source for a column.</summary>
    public HeldCell Want(string column)
    {
        int ordinal = header.Find(column);
        if (!cells.ContainsKey(ordinal)) cells[ordinal] = new(new(header.Names[ordinal], ordinal, traits));
        return cells[ordinal];
    }

    /// <summary>Null if the source has no such column.</summary>
    public HeldCell? WantIfPresent(string column) => header.Contains(column) ? Want(column) : null;

    /// <summary>What the call says of its cells, with the fit's own markers of missing ones.</summary>
    public CellOptions OptionsWith(IReadOnlyList<string> markers) =>
        options with { MissingValues = [.. markers.Union(options.MissingValues ?? [])] };

    public ValueReader ReaderOf(HeldCell cell, CellFormat format, IReadOnlyList<string> markers)
    {
        var key = (cell.Ordinal, format, string.Join("\0", markers));
        if (!readers.ContainsKey(key)) readers[key] = new(cell.Origin, format, OptionsWith(markers));
        return readers[key];
    }
}
