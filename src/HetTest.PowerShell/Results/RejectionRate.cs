using HetTest.Core.Analyses;
using HetTest.Core.Methods;
using HetTest.Core.Sampling;

namespace HetTest;

/// <summary>How often one test rejected at one level.</summary>
public sealed class RejectionRate
{
    private readonly RateOutcome outcome;

    internal RejectionRate(RateOutcome outcome) => this.outcome = outcome;

    public string Method => outcome.Method;

    public double Alpha => outcome.Alpha;

    public double Rate => outcome.Rate;

    public double StandardError => outcome.StandardError;

    public string PValueMethod => outcome.PValueMethod.ToString();

    public int Replicates => outcome.Replicates;

    public int FailedCount => outcome.FailedCount;

    public int Seed => outcome.Seed;

    public int ObservationCount => outcome.Rows.Count;

    public int DroppedCount => outcome.Rows.DroppedCount;

    public string? Group => outcome.Rows.Group;
}
