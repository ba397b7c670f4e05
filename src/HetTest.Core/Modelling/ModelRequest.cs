using HetTest.Core.Input;
using HetTest.Core.Modelling.Formulas;

namespace HetTest.Core.Modelling;

/// <summary>The model and the further columns that the user asked for, by the names they typed.</summary>
internal sealed record ModelRequest
{
    public string? Response { get; init; }

    /// <summary>Whether <see cref="Response"/> is read as <see cref="Weight"/> is.</summary>
    public bool ResponseMayBeCalculation { get; init; }

    public IReadOnlyList<string> Predictors { get; init; } = [];

    public IReadOnlyList<string> VariancePredictors { get; init; } = [];

    public string? Formula { get; init; }

    public bool NoIntercept { get; init; }

    public IReadOnlyList<string> Categorical { get; init; } = [];

    public IReadOnlyList<string> GroupBy { get; init; } = [];

    /// <summary>A column or, where none has this name, a calculation.</summary>
    public string? Weight { get; init; }

    /// <inheritdoc cref="Weight"/>
    public string? OrderBy { get; init; }

    /// <summary>True when only the checks use the order, which must then change neither rows nor model.</summary>
    public bool IsOrderOptional { get; init; }

    public string? ErrorScale { get; init; }

    public CellOptions Cells { get; init; } = new();

    /// <summary>Columns that each hold one category's values, in place of a response and predictors.</summary>
    public IReadOnlyList<string> Stack { get; init; } = [];

    /// <summary>The baseline level of a category, by its column.</summary>
    public IReadOnlyDictionary<string, string> Baselines { get; init; } = new Dictionary<string, string>();

    /// <summary>The column whose values name the clusters of rows.</summary>
    public string? Cluster { get; init; }

    public bool NeedsResponse { get; init; } = true;

    /// <summary>False when the analysis has no use for them, so that their missing cells drop no rows.</summary>
    public bool UsesVariancePredictors { get; init; } = true;

    /// <summary>Whether variance predictors are named, by parameter or in the formula.</summary>
    public bool NamesVariancePredictors => Parse(name => name, []).VarianceTerms is not null;

    /// <summary>Whether only the header can tell which columns are used: for a ".", a pi or a calculation.</summary>
    public bool UsesEveryColumn
    {
        get
        {
            const string Other = "\0";
            bool hasDot = Parse(name => name, [Other]).Predictors.Any(variable => variable.Name == Other);
            return hasDot || MayUsePi || ResponseLooksCalculated || WeightAndOrder.Any(ArithmeticParser.IsCalculation);
        }
    }

    private bool ResponseLooksCalculated =>
        ResponseMayBeCalculation && Response is not null && ArithmeticParser.IsCalculation(Response);

    /// <summary>Beside another column, pi is the number unless the header has such a column.</summary>
    private bool MayUsePi =>
        Parse(name => name, []).Variables.Any(v => v.Columns.Count > 1 && v.NumericColumns.Contains(Constant.Pi.Text));

    private IEnumerable<string> WeightAndOrder => new[] { Weight, OrderBy }.OfType<string>();

    /// <summary>Checks the request, and lists the columns that the source must have.</summary>
    public IReadOnlyList<string> NamedColumns()
    {
        List<string> names = [];
        string Collect(string name)
        {
            names.Add(name);
            return name;
        }

        Parse(Collect, []);
        if (MayUsePi) names.RemoveAll(name => name == Constant.Pi.Text);
        names.AddRange([.. Categorical, .. GroupBy, .. Baselines.Keys]);
        names.AddRange(WeightAndOrder.Where(text => !ArithmeticParser.IsCalculation(text)));
        names.AddRange(new[] { ErrorScale, Cluster }.OfType<string>());
        if (names.Concat(Stack).Any(string.IsNullOrWhiteSpace))
        {
            throw Invalid("A column name is empty. Give each column's name as the header has it.");
        }
        if (Stack.Count > 0) names.RemoveAll(name => Stacking.MadeColumn(name) is not null);
        return [.. Stack.Union(names)];
    }

    /// <inheritdoc cref="FormulaParser.Parse"/>
    /// <param name="response">What the header showed a response that may be a calculation to be.</param>
    public Formula Parse(
        Func<string, string> resolve,
        IEnumerable<string> dotColumns,
        Variable? response = null,
        bool piIsNumber = false,
        TimeUnits? units = null)
    {
        Formula formula = Formula is null
            ? Stacking.WithDefaults(this).FromNames(resolve, response)
            : FromText(Formula, resolve, dotColumns, piIsNumber, units);
        if (Stack.Count > 0) CheckStack(formula);
        return formula;
    }

    public void RequireRoomForFittedValues()
    {
        if (!NamesVariancePredictors) return;
        throw Invalid(
            "-FittedValues makes the fitted values the one variance predictor. Give either it or variance predictors.");
    }

    private static HetTestException Invalid(string message) => new(ErrorId.InvalidParameter, message);

    private Formula FromText(
        string text, Func<string, string> resolve, IEnumerable<string> dotColumns, bool piIsNumber, TimeUnits? units)
    {
        if (Response is not null || Predictors.Count + VariancePredictors.Count > 0)
        {
            throw Invalid(
                "-Formula takes the place of -Response, -Predictor and -VariancePredictor. " +
                "Give one or the other; variance terms follow '|' in a formula.");
        }
        Formula formula = FormulaParser.Parse(text, resolve, dotColumns, piIsNumber, units);
        if (NeedsResponse && formula.Response is null)
        {
            throw new HetTestException(ErrorId.InvalidFormula,
                "The formula has no response at position 1. Put it before the '~', as in 'y ~ x'.");
        }
        return formula with { HasIntercept = formula.HasIntercept && !NoIntercept };
    }

    private Formula FromNames(Func<string, string> resolve, Variable? response)
    {
        if (Response is not null && Response.Contains('~') && Predictors.Count == 0)
        {
            throw Invalid($"{Wording.Quote(Response)} looks like a formula. Give it with -Formula.");
        }
        if (NeedsResponse && Response is null)
        {
            throw Invalid(
                "No response was given. Name the column to explain with -Response and those that explain it with " +
                "-Predictor, or give a -Formula.");
        }
        if (Predictors.Count + VariancePredictors.Count + Stack.Count == 0)
        {
            throw Invalid("No predictor was given. Name one or more columns with -Predictor, or give a -Formula.");
        }

        Variable Column(string name) => Variable.Plain(resolve(name));
        List<Term> Terms(IEnumerable<string> names) => [.. names.Select(name => new Term([Column(name)])).Distinct()];
        if (ResponseLooksCalculated) response ??= ArithmeticParser.Parse(Response!, "-Response", name => name);
        if (Response is not null) response ??= Column(Response);
        return new(
            response,
            Terms(Predictors),
            HasIntercept: !NoIntercept,
            VariancePredictors.Count > 0 ? Terms(VariancePredictors) : null);
    }

    private void CheckStack(Formula formula)
    {
        if (Stack.Count == 1)
        {
            throw Invalid("-Stack needs two or more columns, with commas between them: -Stack Before, After.");
        }
        if (formula.Response?.Columns.Any(name => Stacking.MadeColumn(name) == Stacking.ValueName) == true) return;
        throw Invalid(
            "With -Stack, the response is the stacked 'Value'. Leave out -Response, or write the formula in terms of " +
            "'Value' and 'Column', as in 'log(Value) ~ Column'.");
    }
}
