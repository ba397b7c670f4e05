using HetTest.Core.Input;
using HetTest.Core.Input.Cells;

namespace HetTest.Core.Tests;

/// <summary>Settles a few columns without a model. Cells are given as arrays, or as text with bars between.</summary>
internal sealed class Sheet
{
    private readonly List<(string Name, Array Cells, Role Role)> columns = [];

    private enum Role
    {
        Number,
        Category,
        Unused,
    }

    public string Culture { get; init; }

    public string[] MissingValues { get; init; } = [];

    public SourceTraits Traits { get; init; } = new();

    public Log Log { get; } = new();

    public RowStatus[] Statuses { get; private set; }

    public Sheet Numbers(object cells, string name = "x") => With(name, cells, Role.Number);

    public Sheet Categories(object cells, string name = "g") => With(name, cells, Role.Category);

    public Sheet Unused(object cells, string name = "other") => With(name, cells, Role.Unused);

    /// <summary>A short column repeats its cells.</summary>
    public Table Settle()
    {
        int[] Ordinals(Role role) => [.. Enumerable.Range(0, columns.Count).Where(i => columns[i].Role == role)];
        ColumnChoice choice = new([.. Ordinals(Role.Number), .. Ordinals(Role.Category)], Ordinals(Role.Category));
        TableBuilder builder = new([], _ => choice, new(Culture is null ? null : new(Culture), MissingValues));
        builder.Begin(new(columns.Select(column => column.Name)), Traits);
        for (int row = 0; row < columns.Max(column => column.Cells.Length); row++)
        {
            foreach (CellSlot slot in builder.Slots)
            {
                Array cells = columns[slot.Ordinal].Cells;
                slot.Add(cells.GetValue(row % cells.Length));
            }
            builder.EndRow();
        }
        Table table = builder.Build(Log);
        Column[] Having(Role role) => [.. Ordinals(role).Select(i => table.Find(columns[i].Name))];
        Statuses = table.Settle(new(Having(Role.Number), [], Having(Role.Category), []), Log);
        return table;
    }

    /// <summary>Those of column x in the complete rows.</summary>
    public double[] Values()
    {
        Column column = Settle().Find("x");
        return [.. RowsThatAre(RowStatus.Complete).Select(row => column.ValueAt(row - 1))];
    }

    /// <summary>Those of column g, with bars between.</summary>
    public string Levels() => string.Join('|', Settle().Find("g").Labels);

    /// <summary>Counted from 1.</summary>
    public int[] RowsThatAre(RowStatus status) =>
        [.. Enumerable.Range(1, Statuses.Length).Where(row => Statuses[row - 1] == status)];

    private Sheet With(string name, object cells, Role role)
    {
        columns.Add((name, cells as Array ?? ((string)cells).Split('|'), role));
        return this;
    }
}
