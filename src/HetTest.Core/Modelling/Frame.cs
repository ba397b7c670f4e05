using System.Runtime.CompilerServices;
using HetTest.Core.Input.Cells;
using HetTest.Core.Modelling.Formulas;
using HetTest.Core.Numerics;

namespace HetTest.Core.Modelling;

/// <summary>The complete rows of one group. It hands out their values as fresh arrays.</summary>
internal sealed class Frame(ModelData data, string? group, List<int> rows, List<int> dropped)
    : IColumnValues
{
    public ModelData Data => data;

    public string? Group => group;

    public int Count => rows.Count;

    public int DroppedCount => dropped.Count;

    /// <summary>The source numbers of this group's rows that were dropped, in ascending order.</summary>
    public IReadOnlyList<int> DroppedRows => dropped.ConvertAll(row => row + 1);

    /// <summary>The values of -OrderBy; null without it.</summary>
    public double[]? OrderValues() => data.Request.OrderBy is { } name ? Numbers(name) : null;

    /// <summary>The values of -OrderBy in the <see cref="DroppedRows"/>, NaN where unknown; null without it.</summary>
    public double[]? DroppedOrderValues() =>
        data.Request.OrderBy is { } name ? [.. dropped.Select(row => data.Find(name).ValueAt(row))] : null;

    /// <summary>Each row's cluster, numbered from 0 in order of first appearance; null without -Cluster.</summary>
    public int[]? ClusterCodes()
    {
        if (data.Request.Cluster is not { } name) return null;
        Column column = data.Find(name);
        Dictionary<int, int> numbers = [];
        foreach (int row in rows)
        {
            if (!numbers.ContainsKey(column.CodeAt(row))) numbers.Add(column.CodeAt(row), numbers.Count);
        }
        return [.. rows.Select(row => numbers[column.CodeAt(row)])];
    }

    public double[] Indicator(string column, string level)
    {
        Column cells = data.Columns[column];
        return [.. rows.Select(row => cells.Labels[cells.CodeAt(row)] == level ? 1.0 : 0)];
    }

    /// <summary>The row's number in the source, counted from 1 below the header.</summary>
    public int SourceRow(int index) => rows[index] + 1;

    /// <summary>A numeric column, by the name that the user typed.</summary>
    public double[] Numbers(string name) => Numbers(data.Find(name));

    public double[] Numbers(Variable variable)
    {
        if (variable.IsPlain) return Numbers(data.Columns[variable.Name]);
        double[] values = variable.Expression.Evaluate(this);
        int bad = Array.FindIndex(values, value => !double.IsFinite(value));
        if (bad < 0) return values;
        string inputs = string.Join(" and ", variable.Columns.Select(name => $"{Wording.Quote(name)} is {Wording.Number(data.Columns[name].ValueAt(rows[bad]))}"));
        throw new HetTestException(ErrorId.InvalidValue,
            $"{variable.Name} is {(double.IsNaN(values[bad]) ? "undefined" : "infinite")} in row {SourceRow(bad)}, where {inputs}. Remove such rows, or change the term.");
    }

    /// <summary>A column whose every value must be above zero, as <paramref name="parameter"/> demands.</summary>
    public double[] PositiveNumbers(string name, string parameter)
    {
        double[] values = Numbers(name);
        int bad = Array.FindIndex(values, value => value <= 0);
        return bad < 0 ? values : throw new HetTestException(ErrorId.InvalidValue,
            $"{parameter} must be positive, but row {SourceRow(bad)} of column {Wording.Quote(name)} is {Wording.Number(values[bad])}. Correct the cell, or empty it to drop the row.");
    }

    public Category Categories(Variable variable)
    {
        Column column = data.Columns[variable.Name];
        int[] codes = [.. rows.Select(column.CodeAt)];
        int[] present = [.. codes.Distinct()];
        string name = Wording.Quote(column.Name);
        if (present.Length > 3 && present.Length > 0.75 * Count)
        {
            throw new HetTestException(ErrorId.TooManyLevels,
                $"Column {name} is read as categories, but has a level for nearly every row: {Wording.Count(present.Length)} in {Wording.Count(Count, "row")}, such as " +
                $"{Wording.Quote(column.Labels[present[0]])}. If it names the rows, leave it out of the model. If it holds numbers or dates, remove any units or words from its cells, or give their -Culture.");
        }
        if (present.Length > Limits.Levels)
        {
            throw new HetTestException(ErrorId.LimitExceeded,
                $"Column {name} has {Wording.Count(present.Length, "level")}, and the limit is {Limits.Levels}. Merge some, or analyse each apart with -GroupBy.");
        }
        string[] levels = [.. present.Select(code => column.Labels[code])];
        Array.Sort(levels, present, StringComparer.Ordinal);
        Dictionary<int, int> places = Enumerable.Range(0, present.Length).ToDictionary(place => present[place]);
        for (int i = 0; i < codes.Length; i++) codes[i] = places[codes[i]];
        return new(column.Name, levels, codes);
    }

    [MethodImpl(Simd.Hot)]
    private double[] Numbers(Column column)
    {
        double[] values = new double[rows.Count];
        for (int i = 0; i < values.Length; i++)
        {
            if (double.IsInfinity(values[i] = column.ValueAt(rows[i]))) throw Infinite(column, i);
        }
        return values;
    }

    private HetTestException Infinite(Column column, int index) =>
        new(ErrorId.InfiniteValue, $"Row {SourceRow(index)} of column {Wording.Quote(column.Name)} is infinite. Correct the cell, or empty it to drop the row.");
}
