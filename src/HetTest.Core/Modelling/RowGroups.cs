using System.Runtime.CompilerServices;
using HetTest.Core.Input;
using HetTest.Core.Modelling.Formulas;
using HetTest.Core.Numerics;

namespace HetTest.Core.Modelling;

/// <summary>The rows of one group, as indexes among the model's rows, in ascending order.</summary>
/// <param name="levels">Its level in each column of -GroupBy.</param>
internal sealed class RowGroup(string[] levels, int capacity = 0)
{
    public string[] Levels => levels;

    public string? Name { get; } = levels.Length == 0 ? null : string.Join(", ", levels);

    public List<int> Rows { get; } = new(capacity);

    public List<int> Dropped { get; } = [];

    /// <summary>The lines of totals among its rows.</summary>
    public int TotalCount { get; set; }
}

/// <summary>Sorts the model's rows into groups, and within each into those that are used and those dropped.</summary>
internal sealed class RowGroups
{
    private const int NoGroup = -1;

    private readonly InputColumns columns;
    private readonly InputColumn[] keys;
    private readonly InputColumn? stackedValues;
    private readonly List<RowGroup> groups = [];

    // A group's number is found one column at a time, from the number so far and the next column's level.
    private readonly Dictionary<long, int>[] numbering;
    private int ungroupedCount;
    private int totalCount;

    private RowGroups(BoundModel model, InputColumns columns)
    {
        this.columns = columns;
        keys = [.. model.GroupBy.Select(columns.Find)];
        stackedValues = columns.IsStacked ? columns.Find(Stacking.ValueName) : null;
        numbering = Array.ConvertAll(keys, _ => new Dictionary<long, int>());
        if (keys.Length == 0) groups.Add(new([], columns.Statuses.Length));
    }

    /// <summary>The groups in order of first appearance; just one without -GroupBy.</summary>
    public static List<RowGroup> Split(BoundModel model, InputColumns columns, Log log)
    {
        RowGroups split = new(model, columns);
        split.AssignRows();
        if (split.totalCount > 0) split.AssignTotals();
        if (split.stackedValues is { } values) split.groups.ForEach(group => Stacking.ForgetPadding(group, values));
        if (model.Weight is { } weight) split.DropZeroWeights(weight, log);
        split.Report(log);
        return split.groups;
    }

    [MethodImpl(Simd.Hot)]
    private void AssignRows()
    {
        RowStatus[] statuses = columns.Statuses;
        for (int row = 0; row < statuses.Length; row++)
        {
            if (statuses[row] == RowStatus.Heading) continue;
            if (statuses[row] == RowStatus.Summary)
            {
                totalCount++;
                continue;
            }
            int group = keys.Length == 0 ? 0 : GroupOf(row, mayBeNew: true);
            if (group == groups.Count) groups.Add(NewGroup(row));
            if (group == NoGroup) ungroupedCount += IsEmptyStackedCell(row) ? 0 : 1;
            else if (statuses[row] == RowStatus.Complete) groups[group].Rows.Add(row);
            else groups[group].Dropped.Add(row);
        }
    }

    /// <summary>A line of totals counts in its group, but never makes one.</summary>
    private void AssignTotals()
    {
        for (int row = 0; row < columns.Statuses.Length; row++)
        {
            if (columns.Statuses[row] != RowStatus.Summary) continue;
            int group = GroupOf(row, mayBeNew: false);
            if (group != NoGroup) groups[group].TotalCount++;
        }
    }

    private RowGroup NewGroup(int row) => new(Array.ConvertAll(keys, key => key.Labels[key.CodeAt(row)]));

    private bool IsEmptyStackedCell(int row) => stackedValues is not null && double.IsNaN(stackedValues.ValueAt(row));

    [MethodImpl(Simd.Hot)]
    private int GroupOf(int row, bool mayBeNew)
    {
        int group = 0;
        for (int j = 0; j < keys.Length; j++)
        {
            int code = keys[j].CodeAt(row);
            if (code < 0) return NoGroup;
            long path = (long)group * int.MaxValue + code;
            if (numbering[j].TryGetValue(path, out group)) continue;
            if (!mayBeNew) return NoGroup;
            group = numbering[j].Count;
            numbering[j].Add(path, group);
        }
        return group;
    }

    private void DropZeroWeights(Variable weight, Log log)
    {
        int count = 0;
        foreach (RowGroup group in groups)
        {
            double[] weights = columns.Evaluate(weight, group.Rows);
            if (Array.IndexOf(weights, 0.0) < 0) continue;
            HashSet<int> weightless = [.. group.Rows.Where((_, i) => weights[i] == 0)];
            count += group.Rows.RemoveAll(weightless.Contains);
            group.Dropped.AddRange(weightless);
            group.Dropped.Sort();
        }
        if (count > 0) log.Verbose($"-Weight is zero in {Wording.Count(count, "row")}.");
    }

    private void Report(Log log)
    {
        string ungrouped =
            $"Dropped {Wording.Count(ungroupedCount, "row")} with an empty cell in " +
            $"{Wording.List(keys.Select(key => key.Name))}. Fill in the group to include them.";
        if (groups.Count == 0) throw new HetTestException(ErrorId.NoRows, $"No rows are left. {ungrouped}");
        if (ungroupedCount > 0) log.Warn(new Notice(ungrouped));

        int dropped = ungroupedCount + totalCount + groups.Sum(group => group.Dropped.Count);
        int read = dropped + groups.Sum(group => group.Rows.Count);
        string inGroups = keys.Length > 0 ? $" in {Wording.Count(groups.Count, "group")}" : "";
        log.Verbose($"Read {Wording.Count(read, "row")}{inGroups}, and dropped {Wording.Count(dropped)}.");
    }
}
