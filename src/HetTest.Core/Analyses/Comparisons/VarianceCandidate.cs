using HetTest.Core.Diagnostics;
using HetTest.Core.Modelling;
using HetTest.Core.Modelling.Formulas;

namespace HetTest.Core.Analyses.Comparisons;

/// <summary>A model of the variance that is worth trying.</summary>
/// <param name="Terms">None for constant variance, and null for the fitted values.</param>
internal sealed record VarianceCandidate(VarianceFunction Function, IReadOnlyList<Term>? Terms)
{
    public static VarianceCandidate Constant { get; } = new(new(), []);

    /// <summary>What to try in its place, if it needs values above zero and some are not.</summary>
    public VarianceCandidate? StandIn { get; private init; }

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
    /// Constant variance, and then the functions of each predictor, of all of them, of the terms that the judgement
    /// found, and of the fitted values. Those that must repeat another are left out.
    /// </summary>
    /// <param name="only">The one function to try; null for all.</param>
    public static List<VarianceCandidate> For(ModelData data, VarianceFunction? only, Judgement judgement)
    {
        VarianceFunction[] functions =
            only is null ? [new(), new(VarianceKind.Power), new(VarianceKind.Linear)] : [only];

        // A linear standard deviation grows in proportion too, and allows a calibration line its blank.
        VarianceCandidate Of(VarianceFunction function, IReadOnlyList<Term>? set) =>
            new(function, set) { StandIn = only is null ? new(new(VarianceKind.Linear, 2), set) : null };
        IReadOnlyList<Term> Parse(string text) => data.Parse($"~ {text}").Terms;

        Formula formula = data.Formula;
        IReadOnlyList<Term> terms = formula.VarianceTerms ?? UnderlyingColumns(formula);
        List<IReadOnlyList<Term>> termSets = [.. terms.Select(term => new[] { term })];
        if (terms.Count > 1) termSets.Add(terms);

        List<VarianceCandidate> candidates = [Constant];
        foreach (IReadOnlyList<Term> set in termSets)
        {
            IEnumerable<VarianceFunction> distinct = functions.Where(f => f == functions[0] || Differs(f, set, data));
            candidates.AddRange(distinct.Select(function => Of(function, set)));

            // a + b x², the usual model of an instrument's noise.
            bool isNumber = set is [{ Variables: [{ IsPlain: true }] }] && Differs(new(VarianceKind.Power), set, data);
            if (isNumber && functions.Contains(new(VarianceKind.Linear)))
            {
                candidates.Add(new(new(VarianceKind.Linear), Parse($"I({set[0].Text}^2)")));
            }
        }

        // Such as a valley, which no function of a plain predictor follows.
        if (judgement is { FindsChange: true, Spread.Text: { } found } && functions.Contains(new()))
        {
            candidates.Add(new(new(), Parse(found)));
        }

        // This is what a fit takes unless it is told otherwise.
        if (formula.VarianceTerms is null && !terms.SequenceEqual(formula.Terms))
        {
            candidates.Add(new(functions[0], formula.Terms));
        }
        if (formula.Terms.Count == 0) return candidates;

        // A straight line in x has fitted values that are x in other units, which only Power notices.
        bool repeatsPredictor = formula.Terms is [var x] && terms.Contains(x) && !x.Variables.Any(data.IsCategory);
        var ofFitted = functions.Where(f => !repeatsPredictor || f.Kind == VarianceKind.Power);
        return [.. candidates, .. ofFitted.Select(function => Of(function, null))];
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
        return numbers.Length > 0 && !numbers.Any(number => number.IsPlain && data.IsDate(number.Columns[0]));
    }
}
