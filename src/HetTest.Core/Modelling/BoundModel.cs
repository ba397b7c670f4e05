using HetTest.Core.Input;
using HetTest.Core.Modelling.Formulas;

namespace HetTest.Core.Modelling;

/// <summary>A request whose names have all been found in a header, and are spelt as it spells them.</summary>
internal sealed class BoundModel
{
    private readonly Header header;
    private readonly TimeUnits? units;

    public BoundModel(ModelRequest request, Header header, TimeUnits? units = null)
    {
        this.header = header;
        this.units = units;
        Stack = Stacking.Resolve(request.Stack, header);
        GroupBy = [.. request.GroupBy.Select(Resolve).Distinct()];
        Cluster = request.Cluster is null ? null : Resolve(request.Cluster);
        ErrorScale = request.ErrorScale is null ? null : Variable.Plain(Resolve(request.ErrorScale));
        Weight = ColumnOrCalculation(request.Weight, "-Weight");
        OrderBy = ColumnOrCalculation(request.OrderBy, "-OrderBy");
        OptionalOrder = request.IsOrderOptional ? OrderBy : null;

        HashSet<string> categorical = [.. request.Categorical.Select(Resolve)];
        string? responseText = request.ResponseMayBeCalculation ? request.Response : null;
        Variable? response = ColumnOrCalculation(responseText, "-Response");
        Formula parsed = request.Parse(Resolve, OtherColumns(), response, PiIsNumber, units);
        Formula asked = WithCategories(parsed, categorical);
        ResponseUse.RequireIndependentPredictors(asked);
        Formula = (request.UsesVariancePredictors ? asked : asked with { VarianceTerms = null }).WithDistinctNames();
        IgnoredTerms = request.UsesVariancePredictors || request.Formula is null ? [] : asked.VarianceTerms ?? [];
        if (!Variables.Any())
        {
            throw new HetTestException(ErrorId.InvalidFormula, "The formula uses no column. Add a predictor.");
        }

        // A baseline goes unused along with the variance predictor that it is for.
        HashSet<string> unused = [.. asked.Predictors.SelectMany(variable => variable.Columns).Except(UsedColumns)];
        IEnumerable<Baseline> baselines = request.Baselines.Select(pair => new Baseline(Resolve(pair.Key), pair.Value));
        IEnumerable<Baseline> relevelled = Formula.Predictors
            .Where(variable => variable.Baseline is not null)
            .Select(variable => new Baseline(variable.Columns[0], variable.Baseline!) { Source = "relevel()" });
        Baselines = [.. baselines.Where(baseline => !unused.Contains(baseline.Column)), .. relevelled];
    }

    /// <summary>A column of that name comes before the number.</summary>
    public bool PiIsNumber => !header.Contains(Constant.Pi.Text);

    public Formula Formula { get; }

    /// <summary>What follows the bar of a formula, if the analysis has no variance model.</summary>
    public IReadOnlyList<Term> IgnoredTerms { get; }

    public Variable? Weight { get; }

    public Variable? OrderBy { get; }

    /// <summary><see cref="OrderBy"/>, if the analysis can do without it.</summary>
    public Variable? OptionalOrder { get; }

    public Variable? ErrorScale { get; }

    public string? Cluster { get; }

    public IReadOnlyList<string> GroupBy { get; }

    public IReadOnlyList<string> Stack { get; }

    /// <summary>With their levels as the user typed them.</summary>
    public IReadOnlyList<Baseline> Baselines { get; }

    public IEnumerable<Variable> Variables => Formula.Variables.Concat(Extras).Concat(Given(OptionalOrder));

    /// <summary>The variables that can only be numbers, the response first.</summary>
    public IEnumerable<Variable> Quantities => Formula.Response is { } response ? Extras.Prepend(response) : Extras;

    /// <summary>The columns whose labels are read though they are no category of their own.</summary>
    public IEnumerable<string> LabelColumns => Variables.SelectMany(variable => variable.LabelColumns).Union(Clusters);

    public IEnumerable<string> UsedColumns =>
        Variables.SelectMany(variable => variable.Columns).Concat(GroupBy).Union(Clusters);

    private IEnumerable<Variable> Extras => Given(Weight, OptionalOrder is null ? OrderBy : null, ErrorScale);

    private IEnumerable<string> Clusters => Cluster is null ? [] : [Cluster];

    /// <summary>The source's columns that have to be read.</summary>
    public ColumnChoice ChooseColumns()
    {
        IEnumerable<string> declared = Variables.Where(variable => variable.IsCategory).Select(v => v.Columns[0]);
        IEnumerable<string> labels = declared.Concat(GroupBy).Concat(LabelColumns);
        return new([.. Stack.Select(header.Find).Union(Ordinals(UsedColumns))], [.. Ordinals(labels)]);
    }

    private static IEnumerable<Variable> Given(params Variable?[] variables) => variables.OfType<Variable>();

    private static Formula WithCategories(Formula formula, HashSet<string> categorical)
    {
        if (formula.Response?.NumericColumns.FirstOrDefault(categorical.Contains) is { } response)
        {
            throw new HetTestException(ErrorId.InvalidParameter,
                $"The response {Wording.Quote(response)} must be a number. Take it out of -Categorical.");
        }
        return formula.WithPredictors(variable =>
            variable.IsPlain && categorical.Contains(variable.Name) ? variable with { IsCategory = true } : variable);
    }

    private IEnumerable<int> Ordinals(IEnumerable<string> names) =>
        names.Where(name => MadeColumn(name) is null).Select(header.Find).Distinct();

    private string? MadeColumn(string name) => Stack.Count > 0 ? Stacking.MadeColumn(name) : null;

    private string Resolve(string name)
    {
        if (MadeColumn(name) is { } made) return made;
        string found = header.Names[header.Find(name)];
        if (!Stack.Contains(found)) return found;
        throw new HetTestException(ErrorId.InvalidParameter,
            $"Column {Wording.Quote(found)} is in -Stack, so it cannot be used on its own too. " +
            "The stacked numbers are called 'Value', and the names of their columns 'Column'.");
    }

    /// <summary>What "." stands for. A column that only enters a calculation, as x does 1/x, stays in.</summary>
    private IEnumerable<string> OtherColumns()
    {
        IEnumerable<string> own = header.Named.Except(Stack).Where(name => MadeColumn(name) is null);
        IEnumerable<string> all = Stack.Count > 0 ? own.Prepend(Stacking.ColumnName) : own;
        IEnumerable<string> extras = Extras.Where(variable => variable.IsPlain).Select(variable => variable.Name);
        return all.Except(GroupBy.Concat(extras).Concat(Clusters));
    }

    private Variable? ColumnOrCalculation(string? text, string parameter)
    {
        if (text is null) return null;
        if (header.Contains(text) || !ArithmeticParser.HasOperator(text)) return Variable.Plain(Resolve(text));
        try
        {
            return ArithmeticParser.Parse(text, parameter, Resolve, PiIsNumber, units);
        }
        catch (HetTestException error) when (MayBeMistypedName(text, error))
        {
            // This fails too, and lists the columns.
            return Variable.Plain(Resolve(text));
        }
    }

    /// <summary>Names such as "Mass (kg)" and "km/h" hold operators too.</summary>
    private bool MayBeMistypedName(string text, HetTestException error)
    {
        bool isNearName = Wording.Suggestion(text, header.Named.Where(ArithmeticParser.HasOperator)).Length > 0;
        return isNearName || (error.Id == ErrorId.InvalidFormula && !text.Any("*/^<>=".Contains));
    }
}

/// <summary>The level of a category with which the other levels are compared.</summary>
internal sealed record Baseline(string Column, string Level)
{
    /// <summary>What named it, for messages.</summary>
    public string Source { get; init; } = "-Baseline";
}
