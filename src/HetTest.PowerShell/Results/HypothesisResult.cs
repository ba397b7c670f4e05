using HetTest.Core.Analyses;
using HetTest.Core.Fitting;
using HetTest.Core.Methods;
using HetTest.Core.Modelling.Formulas;
using HetTest.Core.Sampling;

namespace HetTest;

/// <summary>The test that some coefficients equal given values, or meet given equations.</summary>
public sealed class HypothesisResult
{
    private readonly HypothesisOutcome outcome;

    internal HypothesisResult(HypothesisOutcome outcome) => this.outcome = outcome;

    public string Hypothesis => outcome.Hypothesis;

    public string Method => outcome.Covariance is null ? "BartlettLikelihoodRatio" : "Wald";

    public string? Covariance => outcome.Covariance?.ToString();

    public double Statistic => outcome.Statistic;

    public double UncorrectedStatistic => outcome.UncorrectedStatistic;

    public double BartlettFactor => outcome.BartlettFactor;

    public int DegreesOfFreedom => outcome.DegreesOfFreedom;

    public double? DenominatorDegreesOfFreedom => outcome.DenominatorDegreesOfFreedom;

    public double PValue => outcome.PValue;

    public double UncorrectedPValue => outcome.UncorrectedPValue;

    public string PValueMethod => outcome.Simulation?.Method.ToString() ?? "Asymptotic";

    public double Alpha => outcome.Alpha;

    public bool IsRejected => PValue <= Alpha;

    public int ObservationCount => outcome.Rows.Count;

    public int DroppedCount => outcome.Rows.DroppedCount;

    public int? Replicates => outcome.Simulation?.Replicates;

    public int? FailedCount => outcome.Simulation?.FailedCount;

    public int? Seed => outcome.Simulation?.Seed;

    public string Formula => outcome.Rows.Formula;

    public string? Group => outcome.Rows.Group;

    public string? Note => outcome.Note;
}
