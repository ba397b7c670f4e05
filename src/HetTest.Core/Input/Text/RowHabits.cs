using HetTest.Core.Input.Cells;

namespace HetTest.Core.Input.Text;

/// <summary>What the first rows of a table have in common, so that a line which is none of them stands out.</summary>
internal sealed class RowHabits
{
    private readonly List<TextRow> rows;
    private readonly Dictionary<int, bool> holdsText = [];

    public RowHabits(TableStart start)
    {
        FieldCount = start.Names.Count;
        Width = start.Names.Filled;
        rows = [.. start.Rows.Where(row => row.Filled >= Math.Min(2, Width))];
        IsPadded = IsUsual(row => row.Count > 1 && row.Fields[1].StartsWith(' '));
        HasCaptionsAsLabels = IsUsual(row => Prose.IsCaptioned(row[0].AsSpan()));
    }

    /// <summary>The number of fields in the header.</summary>
    public int FieldCount { get; }

    /// <summary>The number of columns, without unnamed ones at the end.</summary>
    public int Width { get; }

    /// <summary>Whether a space follows the delimiter.</summary>
    public bool IsPadded { get; }

    /// <summary>Whether the first cells read like "Plant: North".</summary>
    public bool HasCaptionsAsLabels { get; }

    /// <summary>Whether an earlier row starts with the same cell.</summary>
    public bool HasLabelOf(TextRow line)
    {
        string label = line[0];
        return rows.Any(row => row.Number < line.Number && row[0] == label);
    }

    public bool HoldsText(int ordinal)
    {
        if (holdsText.TryGetValue(ordinal, out bool known)) return known;
        List<string> cells = [.. rows.Select(row => row[ordinal]).Where(cell => cell.Length > 0)];
        int values = cells.Count(cell => CellReader.Parse(cell.AsSpan()).HasValue);
        holdsText[ordinal] = 2 * values < cells.Count;
        return holdsText[ordinal];
    }

    private bool IsUsual(Func<TextRow, bool> test) => 2 * rows.Count(test) > rows.Count;
}
