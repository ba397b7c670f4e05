using HetTest.Core.Input.Cells;
using HetTest.Core.Modelling;
using HetTest.Core.Modelling.Formulas;

namespace HetTest.Core.Analyses.Comparisons;

/// <summary>A model of the variance that is worth trying.</summary>
/// <param name="Terms">None for constant variance, and null for the fitted values.</param>
internal sealed record VarianceCandidate(VarianceFunction Function, IReadOnlyList<Term>? Terms)
{
    public static VarianceCandidate Constant { get; } = new(new(), []);

    public bool IsConstant => Terms is { Count: 0 };

    public string FunctionName => IsConstant ? "Constant" : $"{Function.Kind}";

    public string TermNames => Terms is null ? ModelColumn.FittedName : string.Join(", ", Terms.Select(t => t.Name));

    /// <summary>For a sentence, as in "Power in 'Dose'".</summary>
    public string Description
    {
        get
        {
            if (IsConstant) return "constant variance";
            string exponent = Function.Exponent == 1 ? "" : $" (exponent {Wording.Number(Function.Exponent)})";
            string terms = Terms switch
            {
                null => "the fitted values",
                { Count: > 3 } => $"all {Terms.Count} terms",
                _ => string.Join(" + ", Terms.Select(term => Wording.Quote(term.Name))),
            };
            return $"{Function.Kind}{exponent} in {terms}";
        }
    }

    /// <summary>
    /// Constant variance, and then the functions of each predictor, of all of them, and of the fitted values. Those
    /// that must repeat another are left out.
    /// </summary>
    public static List<VarianceCandidate> For(ModelData data, IReadOnlyList<VarianceFunction> functions)
    {
        Formula formula = data.Formula;
        IReadOnlyList<Term> terms = formula.VarianceTerms ?? UnderlyingColumns(formula);
        List<IReadOnlyList<Term>> termSets = [.. terms.Select(term => new[] { term })];
        if (terms.Count > 1) termSets.Add(terms);

        List<VarianceCandidate> candidates = [Constant];
        foreach (IReadOnlyList<Term> set in termSets)
        {
            IEnumerable<VarianceFunction> distinct = functions.Where(f => f == functions[0] || Differs(f, set, data));
            candidates.AddRange(distinct.Select(function => new VarianceCandidate(function, set)));
        }

        // This is what a fit takes unless it is told otherwise.
        if (formula.VarianceTerms is null && !terms.SequenceEqual(formula.Terms))
        {
            candidates.Add(new(functions[0], formula.Terms));
        }
        if (formula.Terms.Count == 0) return candidates;

        // A straight line in x has fitted values that are x in other units, which only Power notices.
        bool repeatsPredictor = formula.Terms is [var only] && terms.Contains(only) && !HasCategory(only, data);
        var ofFitted = functions.Where(f => !repeatsPredictor || f.Kind == VarianceKind.Power);
        return [.. candidates, .. ofFitted.Select(function => new VarianceCandidate(function, null))];
    }

    public Design ApplyTo(Design design) =>
        (Terms is null ? design.WithFittedValues() : design.WithVarianceTerms(Terms)).With(Function);

    /// <summary>For y ~ x + I(x^2) + log(z) these are x and z, of which Power takes the logarithms anyway.</summary>
    private static List<Term> UnderlyingColumns(Formula formula)
    {
        static IEnumerable<Variable> Underlying(Variable variable) => variable.IsPlain || variable.IsCondition
            ? [variable]
            : variable.NumericColumns.Select(column => Variable.Plain(column));
        return [.. formula.Predictors.SelectMany(Underlying).Distinct().Select(variable => new Term([variable]))];
    }

    /// <summary>Whether the function makes sense on these terms, and gives another model than Exponential.</summary>
    private static bool Differs(VarianceFunction function, IReadOnlyList<Term> terms, ModelData data)
    {
        Variable[] numbers = [.. terms.SelectMany(term => term.Variables).Where(v => !data.IsCategory(v))];
        if (function.Kind != VarianceKind.Power) return numbers.Length > 0 || terms.Count > 1;

        // The zero of a date is arbitrary.
        IEnumerable<InputColumn> columns = numbers.Where(v => v.IsPlain).Select(v => data.Find(v.Columns[0]));
        return numbers.Length > 0 && columns.All(column => column.Format?.Kind != ValueKind.Date);
    }

    private static bool HasCategory(Term term, ModelData data) => term.Variables.Any(data.IsCategory);
}
