using HetTest.Core.Input;
using HetTest.Core.Modelling.Formulas;

namespace HetTest.Core.Modelling;

/// <summary>The model and the further columns that the user asked for, by the names they typed.</summary>
internal sealed record ModelRequest
{
    public string? Response { get; init; }

    public IReadOnlyList<string> Predictors { get; init; } = [];

    public IReadOnlyList<string> VariancePredictors { get; init; } = [];

    public string? Formula { get; init; }

    public bool NoIntercept { get; init; }

    public IReadOnlyList<string> Categorical { get; init; } = [];

    public IReadOnlyList<string> GroupBy { get; init; } = [];

    public string? Weight { get; init; }

    public string? OrderBy { get; init; }

    public string? ErrorScale { get; init; }

    public CellOptions Cells { get; init; } = new();

    /// <summary>Columns that each hold one category's values, in place of a response and predictors.</summary>
    public IReadOnlyList<string> Stack { get; init; } = [];

    /// <summary>The baseline level of a category, by its column.</summary>
    public IReadOnlyDictionary<string, string> Baselines { get; init; } = new Dictionary<string, string>();

    /// <summary>The column whose values name the clusters of rows.</summary>
    public string? Cluster { get; init; }

    public bool NeedsResponse { get; init; } = true;

    /// <summary>False when the analysis has no use for variance predictors, so that their missing cells drop no rows.</summary>
    public bool UsesVariancePredictors { get; init; } = true;

    /// <summary>Weight, OrderBy and ErrorScale, where given.</summary>
    public IEnumerable<string> NumericExtras => new[] { Weight, OrderBy, ErrorScale }.OfType<string>();

    public IEnumerable<string> Clusters => Cluster is null ? [] : [Cluster];

    /// <summary>Whether variance predictors are named, by parameter or in the formula.</summary>
    public bool NamesVariancePredictors => Parse(name => name, []).VarianceTerms is not null;

    /// <summary>Whether the formula has a "." for all other columns.</summary>
    public bool UsesEveryColumn => ModelData.VariablesOf(Parse(name => name, ["\0"])).Any(variable => variable.Name == "\0");

    /// <summary>Checks the request, and lists every column that it names.</summary>
    public IReadOnlyList<string> NamedColumns()
    {
        List<string> names = [];
        Parse(name =>
        {
            names.Add(name);
            return name;
        }, []);
        names.AddRange([.. Categorical, .. GroupBy, .. NumericExtras, .. Clusters]);
        return names.Any(string.IsNullOrWhiteSpace) ? throw Invalid("A column name is empty. Give each column's name as the header has it.") : [.. names.Distinct()];
    }

    /// <summary>The model, with the header's names for its columns.</summary>
    public Formula Bind(Header header)
    {
        string Resolve(string name) => header.Names[header.Find(name)];
        Formula formula = Parse(Resolve, header.Named.Except(GroupBy.Concat(NumericExtras).Concat(Clusters).Select(Resolve)));
        if (formula.Response is { } response && formula.Terms.Concat(formula.VarianceTerms ?? []).Any(term => term.Variables.Contains(response)))
        {
            throw Invalid($"{Wording.Quote(response.Name)} is the response, so it cannot be a predictor or a variance predictor too. " +
                "To let the variance depend on the size of the response, use Test-Heteroskedasticity -FittedValues.");
        }
        HashSet<string> categorical = [.. Categorical.Select(Resolve)];
        formula = formula.WithPredictors(v => v.IsPlain && categorical.Contains(v.Name) ? v with { IsCategory = true } : v).WithDistinctNames();
        return UsesVariancePredictors ? formula : formula with { VarianceTerms = null };
    }

    private static HetTestException Invalid(string message) => new(ErrorId.InvalidParameter, message);

    private Formula Parse(Func<string, string> resolve, IEnumerable<string> dotColumns)
    {
        if (Formula is not null)
        {
            if (Response is not null || Predictors.Count + VariancePredictors.Count > 0)
            {
                throw Invalid("-Formula takes the place of -Response, -Predictor and -VariancePredictor. Give one or the other; variance terms follow '|' in a formula.");
            }
            Formula formula = FormulaParser.Parse(Formula, resolve, dotColumns);
            return NeedsResponse && formula.Response is null
                ? throw new HetTestException(ErrorId.InvalidFormula, "The formula has no response at position 1. Put it before the '~', as in 'y ~ x'.")
                : formula with { HasIntercept = formula.HasIntercept && !NoIntercept };
        }

        if (Response is not null && Response.Contains('~') && Predictors.Count == 0) throw Invalid($"{Wording.Quote(Response)} looks like a formula. Give it with -Formula.");
        if (NeedsResponse && Response is null) throw Invalid("No response was given. Name the column to explain with -Response and those that explain it with -Predictor, or give a -Formula.");
        if (Predictors.Count + VariancePredictors.Count == 0) throw Invalid("No predictor was given. Name one or more columns with -Predictor, or give a -Formula.");
        List<Term> Terms(IReadOnlyList<string> names) => [.. names.Select(name => new Term([Variable.Plain(resolve(name))])).Distinct()];
        return new(Response is null ? null : Variable.Plain(resolve(Response)), Terms(Predictors), !NoIntercept, VariancePredictors.Count > 0 ? Terms(VariancePredictors) : null);
    }
}
