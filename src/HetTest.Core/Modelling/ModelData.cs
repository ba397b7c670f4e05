using System.Runtime.CompilerServices;
using HetTest.Core.Input;
using HetTest.Core.Input.Cells;
using HetTest.Core.Modelling.Formulas;
using HetTest.Core.Numerics;

namespace HetTest.Core.Modelling;

/// <summary>The columns that a model uses, each settled as numbers or categories, and their complete rows by group.</summary>
internal sealed class ModelData
{
    private readonly Table table;
    private readonly HashSet<Variable> categoryVariables = [];

    public ModelData(ModelRequest request, Table table, Log log)
    {
        Formula formula = request.Bind(table.Header);
        (Request, Formula, this.table) = (request, formula, table);
        HashSet<Column> categorical = [.. request.Categorical.Select(table.Find).OfType<Column>()], categories = [];
        Column[] neverCategories = [.. (formula.Response?.Columns ?? []).Concat(request.NumericExtras).Select(Find)];
        HashSet<Column> numbers = [.. neverCategories];
        foreach (Variable variable in VariablesOf(formula))
        {
            if (!variable.IsPlain)
            {
                numbers.UnionWith(variable.NumericColumns.Select(Find));
                categories.UnionWith(variable.LevelTests.Select(test => Find(test.Column)));
                continue;
            }
            Column column = Find(variable.Name);
            if (variable.IsCategory || categorical.Contains(column) || Table.HoldsCategories(column, log))
            {
                categoryVariables.Add(variable);
                categories.Add(column);
            }
            else
            {
                numbers.Add(column);
            }
        }
        if (formula.Response?.Columns.FirstOrDefault(name => categorical.Contains(Find(name))) is { } response)
        {
            throw new HetTestException(ErrorId.InvalidParameter, $"The response {Wording.Quote(response)} must be a number. Take it out of -Categorical.");
        }

        if (request.Cluster is not null) categories.Add(Find(request.Cluster));
        Column[] groupColumns = [.. request.GroupBy.Select(Find).Distinct()];
        Columns = numbers.Union(categories).ToDictionary(column => column.Name, StringComparer.Ordinal);
        if (Columns.Count == 0) throw new HetTestException(ErrorId.InvalidFormula, "The formula uses no column. Add a predictor.");
        RowStatus[] statuses = table.Settle(new([.. numbers], neverCategories, [.. categories], groupColumns), log);
        DoubtIfResponse("-Weight", request.Weight, log);
        DoubtIfResponse("-OrderBy", request.OrderBy, log);
        Doubts = [.. log.Doubts];
        Frames = Split(groupColumns, Array.ConvertAll(statuses, status => status != RowStatus.Complete), log);
        RowCount = Frames.Sum(frame => frame.Count);
    }

    public ModelRequest Request { get; }

    public Formula Formula { get; }

    /// <summary>The model as fitted, which parses back as -Formula.</summary>
    public string FormulaText => field ??= Formula.Text;

    /// <summary>The complete rows of all the groups.</summary>
    public int RowCount { get; }

    /// <summary>The columns of the model, by their names in the header.</summary>
    public IReadOnlyDictionary<string, Column> Columns { get; }

    /// <summary>One for each group, in order of first appearance; just one without groups.</summary>
    public IReadOnlyList<Frame> Frames { get; }

    /// <summary>Doubts about the data. They go on every result too, since nobody sees the warnings of an unattended job.</summary>
    public IReadOnlyList<Notice> Doubts { get; }

    public static IEnumerable<Variable> VariablesOf(Formula formula) =>
        new[] { formula.Response }.OfType<Variable>().Concat(formula.Terms.Concat(formula.VarianceTerms ?? []).SelectMany(term => term.Variables)).Distinct();

    /// <summary>A column of the model, by the name that the user typed.</summary>
    public Column Find(string name) => table.Find(name)!;

    public bool IsCategory(Variable variable) => categoryVariables.Contains(variable);

    private List<Frame> Split(Column[] groupColumns, bool[] isMissing, Log log)
    {
        List<(string? Name, List<int> Rows)> groups = groupColumns.Length == 0 ? [(null, new List<int>(isMissing.Length))] : [];
        List<List<int>> dropped = [.. groups.Select(_ => new List<int>())];

        // A group's number is found one column at a time, from the number so far and the next column's level.
        Dictionary<long, int>[] numbering = [.. groupColumns.Select(_ => new Dictionary<long, int>())];
        int ungrouped = 0;
        for (int row = 0; row < isMissing.Length; row++)
        {
            int group = groupColumns.Length == 0 ? 0 : GroupOf(row, groupColumns, numbering);
            if (group == groups.Count)
            {
                groups.Add((GroupName(row, groupColumns), []));
                dropped.Add([]);
            }
            if (group < 0) ungrouped++;
            else if (isMissing[row]) dropped[group].Add(row);
            else groups[group].Rows.Add(row);
        }

        string noGroup = $"Dropped {Wording.Count(ungrouped, "row")} with an empty cell in {Wording.List(groupColumns.Select(column => column.Name))}. Fill in the group to include them.";
        if (groups.Count == 0) throw new HetTestException(ErrorId.NoRows, $"No rows are left. {noGroup}");
        if (ungrouped > 0) log.Warn(new Remark(noGroup));
        log.Detail($"Read {Wording.Count(isMissing.Length, "row")}{(groupColumns.Length > 0 ? " in " + Wording.Count(groups.Count, "group") : "")}, and dropped {Wording.Count(ungrouped + dropped.Sum(rows => rows.Count))}.");
        return [.. groups.Select((group, i) => new Frame(this, group.Name, group.Rows, dropped[i]))];
    }

    private static string GroupName(int row, Column[] columns) => string.Join(", ", columns.Select(column => column.Labels[column.CodeAt(row)]));

    [MethodImpl(Simd.Hot)]
    private static int GroupOf(int row, Column[] columns, Dictionary<long, int>[] numbering)
    {
        int group = 0;
        for (int j = 0; j < columns.Length; j++)
        {
            if (columns[j].CodeAt(row) < 0) return -1;
            long key = (long)group * columns[j].Labels.Count + columns[j].CodeAt(row);
            if (!numbering[j].TryGetValue(key, out group)) numbering[j][key] = group = numbering[j].Count;
        }
        return group;
    }

    /// <summary>For a parameter whose column must not depend on the errors.</summary>
    private void DoubtIfResponse(string parameter, string? name, Log log)
    {
        if (name is not null && Formula.Response is { Columns: [var response] } && Find(name) == Find(response))
        {
            log.Doubt(new Remark($"{parameter} is the response {Wording.Quote(response)}, which contains the errors themselves, so the results are biased. Choose another column."));
        }
    }
}
