using HetTest.Core.Input;
using HetTest.Core.Input.Cells;
using HetTest.Core.Modelling.Formulas;

namespace HetTest.Core.Modelling;

/// <summary>The columns that a model reads, each settled as numbers, as labels, or as both.</summary>
internal sealed class InputColumns
{
    private readonly Table table;
    private readonly Column[] stack;
    private readonly Dictionary<string, InputColumn> columns;
    private readonly HashSet<string> textColumns;

    public InputColumns(BoundModel model, Table table, Log log)
    {
        this.table = table;
        stack = [.. model.Stack.Select(name => table.Find(name)!)];
        columns = model.UsedColumns.ToDictionary(name => name, Make);
        IEnumerable<Variable> undeclared = model.Formula.Predictors.Where(v => v.IsPlain && !v.IsCategory);
        textColumns = [.. undeclared.Select(variable => variable.Columns[0]).Where(name => HoldsText(name, log))];
        textColumns.RemoveWhere(name => IsTimeAxis(Find(name), [.. model.GroupBy.Select(Find)]));

        List<Variable> predictors = [.. model.Formula.Predictors];
        List<Variable> categories = predictors.FindAll(variable => variable.IsPlain && IsCategory(variable));
        List<string> neverCategories = [.. model.Quantities.SelectMany(variable => variable.NumericColumns)];
        IEnumerable<string> numericPredictors = predictors.Except(categories).SelectMany(v => v.NumericColumns);
        List<string> numbers = [.. neverCategories.Union(numericPredictors)];
        List<string> labels = [.. categories.Select(variable => variable.Columns[0]).Union(model.LabelColumns)];
        if (IsStacked) RequireStackedRoles(numbers, labels.Concat(model.GroupBy));

        ColumnRoles roles = new(Sources(numbers), Sources(neverCategories), Sources(labels), Sources(model.GroupBy));
        if (model.Cluster is { } cluster && !model.Variables.Any(variable => variable.Columns.Contains(cluster)))
        {
            foreach (Column column in Sources([cluster]).Except(roles.Groups)) column.MergeSpellingsOfValues();
        }
        Statuses = table.Settle(roles, log);
        if (!IsStacked) return;
        Stacking.RequireOneKind(stack);
        Stacking.WarnOfHiddenColumns(model.Stack, table.Header, log);
        Statuses = StackedStatuses(numbers.ConvertAll(Find), labels.ConvertAll(Find));
    }

    /// <summary>One for each of the model's rows.</summary>
    public RowStatus[] Statuses { get; }

    /// <inheritdoc cref="Table.Unused"/>
    public IReadOnlyList<Column> Unused => table.Unused;

    public bool IsStacked => stack.Length > 0;

    /// <summary>By its name in the header, or the name that the user typed.</summary>
    public InputColumn Find(string name)
    {
        if (columns.TryGetValue(name, out InputColumn? column)) return column;
        return columns[MadeColumn(name) ?? table.Find(name)!.Name];
    }

    public bool IsCategory(Variable variable) =>
        variable.IsCategory || variable.IsCondition || (variable.IsPlain && textColumns.Contains(variable.Columns[0]));

    /// <summary>A variable's values with no check of the cells: NaN where one is missing.</summary>
    public double[] Evaluate(Variable variable, List<int> rows) =>
        variable.Expression.Evaluate(new UncheckedRows(this, rows));

    /// <summary>Settles the columns of a variable that has had no say in which rows are used.</summary>
    public void SettleAlso(Variable variable, Log log)
    {
        List<string> numbers = [.. variable.NumericColumns];
        if (IsStacked) RequireStackedRoles(numbers, []);
        foreach (Column column in Sources(numbers)) table.SettleAlso(column, log);
    }

    private string? MadeColumn(string name) => IsStacked ? Stacking.MadeColumn(name) : null;

    private InputColumn Make(string name) => MadeColumn(name) switch
    {
        Stacking.ValueName => new InputColumn(name, stack),
        Stacking.ColumnName => new LayerNames(stack),
        _ => new InputColumn(name, [.. Enumerable.Repeat(table.Find(name)!, Math.Max(1, stack.Length))]),
    };

    private bool HoldsText(string name, Log log) =>
        MadeColumn(name) is { } made ? made == Stacking.ColumnName : Table.HoldsCategories(table.Find(name)!, log);

    /// <summary>Periods such as 2015Q4 are levels where they repeat within the groups, and otherwise dates.</summary>
    private bool IsTimeAxis(InputColumn column, InputColumn[] groups)
    {
        static bool IsPeriod(string label) => label.Length > 5 && Timestamps.StartOfPeriod(label) is not null;
        if (column is LayerNames || 2 * column.Labels.Count(IsPeriod) <= column.Labels.Count) return false;
        int[] rows = [.. Enumerable.Range(0, table.RowCount * Math.Max(1, stack.Length))];
        return rows.Where(row => column.CodeAt(row) >= 0)
            .GroupBy(row => string.Join(",", groups.Select(group => group.CodeAt(row))), column.CodeAt)
            .Select(codes => (Levels: codes.Distinct().Count(), Rows: codes.Count()))
            .Where(group => group.Rows > 3)
            .DefaultIfEmpty()
            .All(group => group.Levels > Limits.Levels || Table.HasLevelPerRow(group.Levels, group.Rows));
    }

    private Column[] Sources(IEnumerable<string> names) => [.. names.SelectMany(SourcesOf).Distinct()];

    private Column[] SourcesOf(string name) => MadeColumn(name) switch
    {
        Stacking.ValueName => stack,
        Stacking.ColumnName => [],
        _ => [table.Find(name)!],
    };

    private static void RequireStackedRoles(List<string> numbers, IEnumerable<string> labels)
    {
        if (!numbers.Contains(Stacking.ColumnName) && !labels.Contains(Stacking.ValueName)) return;
        throw new HetTestException(ErrorId.InvalidParameter,
            "With -Stack, 'Value' holds numbers and 'Column' holds categories. Use each only as such.");
    }

    /// <summary>A cell that is missing in one stacked column must not drop its neighbours in the others.</summary>
    private RowStatus[] StackedStatuses(List<InputColumn> numbers, List<InputColumn> labels)
    {
        RowStatus[] statuses = new RowStatus[stack.Length * Statuses.Length];
        for (int row = 0; row < statuses.Length; row++)
        {
            bool isMissing = false;
            foreach (InputColumn column in numbers) isMissing |= double.IsNaN(column.ValueAt(row));
            foreach (InputColumn column in labels) isMissing |= column.CodeAt(row) < 0;
            RowStatus ofSource = Statuses[row % Statuses.Length];
            if (ofSource is RowStatus.Summary or RowStatus.Heading) statuses[row] = ofSource;
            else if (isMissing) statuses[row] = RowStatus.Incomplete;
        }
        return statuses;
    }

    private sealed class UncheckedRows(InputColumns columns, List<int> rows) : IColumnValues
    {
        public int Count => rows.Count;

        public double[] Numbers(string column) => columns.Find(column).Values(rows, out _);

        public double[] Indicator(string column, string level) => columns.Find(column).Indicator(rows, level);

        public ColumnMaker MakerOf(Transform transform) => throw new InvalidOperationException("Only formulas learn.");
    }
}
