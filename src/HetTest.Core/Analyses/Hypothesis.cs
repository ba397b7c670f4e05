using HetTest.Core.Calibration;
using HetTest.Core.Fitting;
using HetTest.Core.Fitting.Hypotheses;
using HetTest.Core.Modelling;
using HetTest.Core.Modelling.Formulas;

namespace HetTest.Core.Analyses;

/// <summary>What to test, by the names that the user typed, and how.</summary>
/// <param name="Mean">The values of mean coefficients.</param>
internal sealed record Hypothesis(
    IReadOnlyDictionary<string, double> Mean,
    IReadOnlyDictionary<string, double> Variance,
    double Alpha,
    PValueOptions PValues)
{
    /// <summary>Terms of the mean whose coefficients are all zero.</summary>
    public IReadOnlyList<string> Terms { get; init; } = [];

    /// <summary>Linear equations in the mean coefficients, for a Wald test.</summary>
    public IReadOnlyList<string> Restrictions { get; init; } = [];

    /// <summary>The fit on which a Wald test rests; null for the likelihood ratio test.</summary>
    public FitOptions? Wald { get; init; }
}

internal sealed record HypothesisOutcome
{
    public required string Hypothesis { get; init; }

    /// <summary>That of a Wald test; null for the likelihood ratio test.</summary>
    public Covariance? Covariance { get; init; }

    public required double Statistic { get; init; }

    public required double UncorrectedStatistic { get; init; }

    public double BartlettFactor { get; init; } = 1;

    public required int DegreesOfFreedom { get; init; }

    public double? DenominatorDegreesOfFreedom { get; init; }

    public required double PValue { get; init; }

    public required double UncorrectedPValue { get; init; }

    public required double Alpha { get; init; }

    public SimulationRun? Simulation { get; init; }

    public required RowsUsed Rows { get; init; }

    /// <summary>Notes on the data, the model and the hypothesis.</summary>
    public required IReadOnlyList<Notice> Notes { get; init; }

    /// <summary>Reasons to distrust the numbers. They are given as warnings too.</summary>
    public required IReadOnlyList<Notice> Warnings { get; init; }

    public string? Note => Notice.Join([.. Warnings, .. Notes]);
}

/// <summary>A hypothesis in terms of one design's coefficients.</summary>
internal sealed class BoundHypothesis
{
    private readonly List<string> meanStatements = [];
    private readonly List<string> varianceStatements = [];
    private readonly List<Notice> notes = [];
    private readonly List<Restriction> restrictions = [];
    private readonly SortedDictionary<int, double> mean;
    private readonly SortedDictionary<int, double> variance = [];

    public BoundHypothesis(Design design, Hypothesis hypothesis)
    {
        CoefficientNames names = new(design, design.MeanColumns);
        mean = Hold(names, hypothesis.Mean, "-MeanCoefficient");
        meanStatements.AddRange(Statements(names, mean));
        foreach (string term in hypothesis.Terms) HoldAtZero(design, names, term);
        restrictions.AddRange(Equations(names, mean));
        foreach (string text in hypothesis.Restrictions)
        {
            List<Restriction> equations = RestrictionParser.Parse(text, names);
            restrictions.AddRange(equations);
            meanStatements.AddRange(equations.Select(equation => equation.Describe(names.All)));
        }
        NoteInteractions(design, hypothesis.Terms, names);
        if (hypothesis.Variance.Count == 0) return;

        CoefficientNames varianceNames = new(design, design.VarianceColumns);
        variance = Hold(varianceNames, hypothesis.Variance, "-VarianceCoefficient");
        varianceStatements.AddRange(Statements(varianceNames, variance));
    }

    /// <summary>The values that are held, by the coefficient's index.</summary>
    public IReadOnlyDictionary<int, double> Mean => mean;

    /// <inheritdoc cref="Mean"/>
    public IReadOnlyDictionary<int, double> Variance => variance;

    /// <summary>All that is said about the mean, the values that are held included.</summary>
    public IReadOnlyList<Restriction> Restrictions => restrictions;

    public IReadOnlyList<Notice> Notes => notes;

    public string Description =>
        string.Join("; ", Part("mean", meanStatements).Concat(Part("variance", varianceStatements)));

    private static string[] Part(string name, List<string> statements) =>
        statements.Count == 0 ? [] : [$"{name}: {string.Join(", ", statements)}"];

    private static SortedDictionary<int, double> Hold(
        CoefficientNames names,
        IReadOnlyDictionary<string, double> values,
        string parameter)
    {
        SortedDictionary<int, double> held = [];
        foreach (KeyValuePair<string, double> pair in values)
        {
            names.Hold(held, names.Find(pair.Key, parameter), pair.Value, parameter);
        }
        return held;
    }

    private static IEnumerable<Restriction> Equations(CoefficientNames names, SortedDictionary<int, double> held) =>
        held.Select(pair => Restriction.Holding(pair.Key, names.All.Length, pair.Value));

    private static IEnumerable<string> Statements(CoefficientNames names, SortedDictionary<int, double> held) =>
        Equations(names, held).Select(equation => equation.Describe(names.All));

    private void HoldAtZero(Design design, CoefficientNames names, string term)
    {
        int[] coefficients = names.OfTerm(term);
        foreach (int j in coefficients) names.Hold(mean, j, 0, "The hypothesis");
        ModelColumn first = design.MeanColumns[coefficients[0]];
        meanStatements.Add(coefficients.Length == 1 ? $"{first.Name} = 0" : $"all of {first.Term!.Name} = 0");
    }

    /// <summary>Beside an interaction, a term's own coefficients do not say whether it matters.</summary>
    private void NoteInteractions(Design design, IReadOnlyList<string> terms, CoefficientNames names)
    {
        IReadOnlyList<ModelColumn> columns = design.MeanColumns;
        List<Term> free = [.. columns.Where((_, j) => !mean.ContainsKey(j)).Select(c => c.Term).OfType<Term>()];
        foreach (Term term in terms.Select(name => columns[names.OfTerm(name)[0]].Term).OfType<Term>())
        {
            if (free.Find(other => !other.Equals(term) && other.Contains(term.Variables)) is not { } wider) continue;
            notes.Add(new Notice(
                $"{Wording.Quote(term.Name)} is tested only where the rest of {Wording.Quote(wider.Name)} is zero, " +
                "or at its baseline. To ask whether it matters at all, give -Term both."));
        }
    }
}
