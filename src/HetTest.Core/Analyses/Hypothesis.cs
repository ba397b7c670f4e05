using HetTest.Core.Calibration;
using HetTest.Core.Fitting;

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
