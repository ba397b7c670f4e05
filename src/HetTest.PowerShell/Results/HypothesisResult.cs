using HetTest.Core.Analyses;
using HetTest.Core.Sampling;

namespace HetTest;

/// <summary>The test that some coefficients equal given values.</summary>
public sealed class HypothesisResult
{
    private readonly HypothesisOutcome outcome;

    internal HypothesisResult(HypothesisOutcome outcome) => this.outcome = outcome;

    public string Hypothesis => outcome.Hypothesis;

    public double Statistic => outcome.Statistic;

    public double UncorrectedStatistic => outcome.UncorrectedStatistic;

    public double BartlettFactor => outcome.BartlettFactor;

    public int DegreesOfFreedom => outcome.DegreesOfFreedom;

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

    public string? Group => outcome.Rows.Group;

    public string? Note => outcome.Note;
}
