using HetTest.Core.Modelling.Formulas;

namespace HetTest.Core.Modelling;

/// <summary>The complete rows of one group. It hands out their values as fresh arrays.</summary>
/// <param name="learned">What other rows taught the formula's transforms; null if they learn from these.</param>
internal sealed class Frame(ModelData data, RowGroup group, Func<LearnedValues>? learned = null) : ModelRows
{
    public ModelData Data => data;

    public LearnedValues Learned => field ??=
        learned?.Invoke() ?? new(transform => transform.Learn(Numbers(new Variable(transform.X))));

    public string? Group => group.Name;

    /// <summary>The group's level in each column of -GroupBy.</summary>
    public IReadOnlyList<string> GroupLevels => group.Levels;

    public override int Count => group.Rows.Count;

    /// <summary>The rows with a missing cell or a weight of zero, and the lines of totals.</summary>
    public int DroppedCount => group.Dropped.Count + group.TotalCount;

    /// <summary>The source numbers of the dropped rows that are observations, in the order of the rows.</summary>
    public IReadOnlyList<int> DroppedRows => group.Dropped.ConvertAll(data.SourceRow);

    /// <summary>Some of these rows, by their indexes. They keep the knots and centres of the whole.</summary>
    public Frame Part(int[] indexes) => new(data, Rows(indexes), () => Learned);

    /// <summary>Some of these rows, which learn knots and centres of their own.</summary>
    public Frame Sample(int[] indexes) => new(data, Rows(indexes));

    /// <summary>These rows, with a specification's knots and centres.</summary>
    public Frame Following(ModelSpecification model) => new(data, group, () => model.Learned);

    public override ColumnMaker MakerOf(Transform transform) => Learned.MakerOf(transform);

    public override int SourceRow(int index) => data.SourceRow(group.Rows[index]);

    /// <summary>A numeric column, by its name in the header or the name that the user typed.</summary>
    public override double[] Numbers(string column)
    {
        double[] values = data.Find(column).Values(group.Rows, out int infinite);
        return infinite < 0 ? values : throw Infinite(column, infinite);
    }

    public override double[] Indicator(string column, string level) => data.Find(column).Indicator(group.Rows, level);

    public (double Least, double Most) Range(string column) => data.Find(column).Range(group.Rows);

    /// <summary>A column whose every value must be above zero, as <paramref name="parameter"/> demands.</summary>
    public double[] PositiveNumbers(string name, string parameter) =>
        PositiveNumbers(Variable.Plain(data.Find(name).Name), parameter);

    /// <summary>The values of -OrderBy; null without it.</summary>
    public double[]? OrderValues() => data.Model.OrderBy is { } order ? Numbers(order) : null;

    /// <summary>The values of -OrderBy in the <see cref="DroppedRows"/>, NaN where unknown; null without it.</summary>
    public double[]? DroppedOrderValues() =>
        data.Model.OrderBy is { } order ? data.Columns.Evaluate(order, group.Dropped) : null;

    /// <summary>Each row's cluster, numbered from 0 in order of first appearance; null without -Cluster.</summary>
    public int[]? ClusterCodes() => data.Model.Cluster is { } cluster ? Labelled(cluster).Codes : null;

    public string CommonestLabel(string column)
    {
        Category category = Labelled(column);
        var levels = category.Codes.GroupBy(code => category.Levels[code]);
        return levels.OrderBy(rows => -rows.Count()).ThenBy(rows => rows.Key, StringComparer.Ordinal).First().Key;
    }

    /// <summary>The levels of a category that occur here, with the baseline first.</summary>
    public Category Categories(Variable variable)
    {
        if (variable.IsCondition) return new(variable.Name, Category.ConditionLevels, ConditionCodes(variable));
        if (!variable.IsPlain) return Combined(variable);
        string column = variable.Columns[0];
        Category found = Labelled(column);
        RequireFewLevels(found);
        data.Baselines.TryGetValue(column, out string? baseline);
        IEnumerable<string> others = found.Levels.Where(level => level != baseline);
        string[] sorted = [.. others.OrderBy(level => level, StringComparer.Ordinal)];
        return Recoded(found, sorted.Length < found.Levels.Length ? [baseline!, .. sorted] : sorted);
    }

    /// <summary>A category coded by the levels that other rows settled.</summary>
    public Category Categories(Variable variable, IReadOnlyList<string> levels) =>
        Recoded(variable.IsPlain ? Labelled(variable.Columns[0]) : Combined(variable), [.. levels]);

    /// <param name="purpose">What needs the rows, as the subject of a sentence.</param>
    public void RequireRows(int needed, string purpose = "this model")
    {
        if (Count >= needed) return;
        string dropped = DroppedCount > 0 ? $", after dropping {Wording.Count(DroppedCount)} with {DropCauses}" : "";
        throw new HetTestException(ErrorId.TooFewRows,
            $"Too few rows: {purpose} needs at least {needed}, and there {(Count == 1 ? "is" : "are")} {Count}" +
            $"{dropped}. Add rows, or use fewer predictors.");
    }

    public void RequireAnyRows()
    {
        if (Count > 0) return;
        string cause = DroppedCount == 0
            ? "the columns of -Stack are empty here"
            : $"of {Wording.Count(DroppedCount, "row")}, every one has {DropCauses}";
        throw new HetTestException(ErrorId.NoRows,
            $"No rows are left: {cause}. Fill in the cells, or leave the emptiest column out of the model.");
    }

    protected override string Place(string column, int index) => data.Find(column).Place(group.Rows[index]);

    protected override string Row(string column, int index) => data.Find(column).Row(group.Rows[index]);

    private string DropCauses =>
        $"{(data.Model.Weight is null ? "" : "a weight of zero or ")}missing cells (-Verbose tells in which columns)";

    private RowGroup Rows(int[] indexes)
    {
        RowGroup part = new(group.Levels, indexes.Length);
        foreach (int index in indexes) part.Rows.Add(group.Rows[index]);
        return part;
    }

    /// <summary>A column's levels in order of first appearance.</summary>
    public Category Labelled(string column)
    {
        InputColumn cells = data.Find(column);
        int[] codes = cells.Codes(group.Rows);
        Dictionary<int, int> places = [];
        List<string> levels = [];
        for (int i = 0; i < codes.Length; i++)
        {
            if (!places.TryGetValue(codes[i], out int place))
            {
                place = levels.Count;
                places.Add(codes[i], place);
                levels.Add(cells.Labels[codes[i]]);
            }
            codes[i] = place;
        }
        return new(cells.Name, [.. levels], codes);
    }

    /// <summary>The combinations that occur, with the first column's level changing fastest, as in R.</summary>
    private Category Combined(Variable variable)
    {
        Category Cross(Category fast, Category slow)
        {
            int width = fast.Levels.Length;
            int[] keys = [.. fast.Codes.Zip(slow.Codes, (first, second) => first + width * second)];
            int[] found = [.. keys.Distinct().OrderBy(key => key)];
            string Level(int key) => fast.Levels[key % width] + Combination.Separator + slow.Levels[key / width];
            int[] codes = Array.ConvertAll(keys, key => Array.BinarySearch(found, key));
            Category crossed = new(variable.Name, Array.ConvertAll(found, Level), codes);
            RequireFewLevels(crossed);
            return crossed;
        }

        Category all = variable.Columns.Select(column => Categories(Variable.Plain(column))).Aggregate(Cross);
        if (all.Levels.GroupBy(level => level).FirstOrDefault(same => same.Count() > 1) is not { } twice) return all;
        throw new HetTestException(ErrorId.InvalidValue,
            $"Two combinations of {variable.Name} are both called {Wording.Quote(twice.Key)}. " +
            "Join its columns with * instead.");
    }

    /// <summary>Takes over the category's codes.</summary>
    private Category Recoded(Category category, string[] levels)
    {
        int[] places = Array.ConvertAll(category.Levels, level => Array.IndexOf(levels, level));
        int[] codes = category.Codes;
        for (int i = 0; i < codes.Length; i++)
        {
            if (places[codes[i]] < 0) throw LevelNames.Unseen($"row {SourceRow(i)}", category.LevelOf(i), levels);
            codes[i] = places[codes[i]];
        }
        return category with { Levels = levels };
    }

    private void RequireFewLevels(Category category)
    {
        int count = category.Levels.Length;
        if (count > 3 && count > 0.75 * Count)
        {
            throw new HetTestException(ErrorId.TooManyLevels,
                $"Column {Wording.Quote(category.Name)} is read as categories, but has a level for nearly every row: " +
                $"{Wording.Count(count)} in {Wording.Count(Count, "row")}, such as " +
                $"{Wording.Quote(category.Levels[0])}. If it names the rows, leave it out of the model. If it holds " +
                "numbers or dates, remove any units or words from its cells, or give their -Culture.");
        }
        if (count > Limits.Levels)
        {
            throw new HetTestException(ErrorId.LimitExceeded,
                $"Column {Wording.Quote(category.Name)} has {Wording.Count(count, "level")}, and the limit is " +
                $"{Limits.Levels}. Merge some, or analyse each apart with -GroupBy.");
        }
    }
}
