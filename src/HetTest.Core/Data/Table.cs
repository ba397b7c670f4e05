using System.Runtime.CompilerServices;
using HetTest.Core.Data.Cells;
using HetTest.Core.Data.Formulas;
using HetTest.Core.Numerics;

namespace HetTest.Core.Data;

/// <summary>The columns that a model uses, each settled as numbers or categories, and their complete rows by group.</summary>
internal sealed class Table
{
    private readonly Func<string, Column?> find;
    private readonly HashSet<Column> numbers = [];
    private readonly HashSet<Variable> categoryVariables = [];
    private readonly List<string> cautions = [];

    public Table(ModelRequest request, Formula formula, Func<string, Column?> find, ColumnFormat format, Log log)
    {
        (Request, Formula, this.find) = (request, formula, find);
        HashSet<Column> categorical = [.. request.Categorical.Select(find).OfType<Column>()], categories = [];
        Column[] neverCategories = [.. (formula.Response?.Columns ?? []).Concat(request.NumericExtras).Select(Find)];
        numbers.UnionWith(neverCategories);
        foreach (Variable variable in VariablesOf(formula))
        {
            if (variable.Compute is not null)
            {
                numbers.UnionWith(variable.Columns.Select(Find));
                continue;
            }
            Column column = Find(variable.Name);
            bool isDeclared = variable.IsCategory || categorical.Contains(column);
            if (isDeclared || ColumnFormat.IsText(column))
            {
                categoryVariables.Add(variable);
                categories.Add(column);
                if (!isDeclared) cautions.AddRange(Suspicions.AboutMonths(column));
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

        foreach (Column column in numbers) format.ReadAsNumbers(column, mayBeCategory: !neverCategories.Contains(column));
        Column[] groupColumns = [.. request.GroupBy.Select(Find).Distinct()];
        foreach (Column column in categories.Union(groupColumns))
        {
            log.Details.Add($"Column {Wording.Quote(column.Name)}: categories, with {Wording.Count(column.Labels.Count, "level")}.");
            (categories.Contains(column) ? cautions : log.Warnings).AddRange(Suspicions.AboutLevels(column));
        }
        Columns = numbers.Union(categories).ToDictionary(column => column.Name, StringComparer.Ordinal);
        bool[] isMissing = MissingCells(log);
        cautions.AddRange(Suspicions.AboutTotals(numbers.Take(2), isMissing));
        cautions.AddRange(Suspicions.AboutResponse("-Weight", request.Weight, formula, Find).Concat(Suspicions.AboutResponse("-OrderBy", request.OrderBy, formula, Find)));
        log.Warnings.AddRange(cautions);
        Frames = Split(groupColumns, isMissing, log);
    }

    public ModelRequest Request { get; }

    public Formula Formula { get; }

    /// <summary>The columns of the model, by their names in the header.</summary>
    public IReadOnlyDictionary<string, Column> Columns { get; }

    /// <summary>One for each group, in order of first appearance; just one without groups.</summary>
    public IReadOnlyList<Frame> Frames { get; }

    /// <summary>Doubts about the data. They go on every result too, since nobody sees the warnings of an unattended job.</summary>
    public IReadOnlyList<string> Cautions => cautions;

    public static IEnumerable<Variable> VariablesOf(Formula formula) =>
        new[] { formula.Response }.OfType<Variable>().Concat(formula.Terms.Concat(formula.VarianceTerms ?? []).SelectMany(term => term.Variables)).Distinct();

    /// <summary>A column of the model, by the name that the user typed.</summary>
    public Column Find(string name) => find(name)!;

    public bool IsCategory(Variable variable) => categoryVariables.Contains(variable);

    private List<Frame> Split(Column[] groupColumns, bool[] isMissing, Log log)
    {
        List<(string? Name, List<int> Rows)> groups = groupColumns.Length == 0 ? [(null, new List<int>(isMissing.Length))] : [];
        List<int> dropped = [.. groups.Select(_ => 0)];

        // A group's number is found one column at a time, from the number so far and the next column's level.
        Dictionary<long, int>[] numbering = [.. groupColumns.Select(_ => new Dictionary<long, int>())];
        int ungrouped = 0;
        for (int row = 0; row < isMissing.Length; row++)
        {
            int group = groupColumns.Length == 0 ? 0 : GroupOf(row, groupColumns, numbering);
            if (group == groups.Count)
            {
                groups.Add((GroupName(row, groupColumns), []));
                dropped.Add(0);
            }
            if (group < 0) ungrouped++;
            else if (isMissing[row]) dropped[group]++;
            else groups[group].Rows.Add(row);
        }

        string noGroup = $"Dropped {Wording.Count(ungrouped, "row")} with an empty cell in {Wording.List(groupColumns.Select(column => column.Name))}. Fill in the group to include them.";
        if (groups.Count == 0) throw new HetTestException(ErrorId.NoRows, $"No rows are left. {noGroup}");
        if (ungrouped > 0) log.Warnings.Add(noGroup);
        log.Details.Add($"Read {Wording.Count(isMissing.Length, "row")}{(groupColumns.Length > 0 ? " in " + Wording.Count(groups.Count, "group") : "")}, and dropped {Wording.Count(ungrouped + dropped.Sum())}.");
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

    private bool[] MissingCells(Log log)
    {
        bool[] isMissing = new bool[Columns.Values.FirstOrDefault()?.Count ?? throw new HetTestException(ErrorId.InvalidFormula, "The formula uses no column. Add a predictor.")];
        foreach (Column column in Columns.Values)
        {
            bool isNumeric = numbers.Contains(column);
            int count = column.CountOf(CellKind.Empty) + (isNumeric ? column.CountOf(CellKind.MissingWord) : 0);
            if (count == 0) continue;
            if (count == column.Count)
            {
                throw new HetTestException(ErrorId.NoRows,
                    $"No rows are left: column {Wording.Quote(column.Name)} is missing in every row. Choose another column; or, if it holds a workbook's formulas, open and save that in Excel to compute them.");
            }
            for (int row = 0; row < column.Count; row++) isMissing[row] |= isNumeric ? double.IsNaN(column.ValueAt(row)) : column.CodeAt(row) < 0;
            log.Details.Add($"Column {Wording.Quote(column.Name)} is missing in {Wording.Count(count, "row")}.");
        }
        return isMissing;
    }
}
