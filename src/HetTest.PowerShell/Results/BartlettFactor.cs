using HetTest.Core.Analyses;
using HetTest.Core.Methods;

namespace HetTest;

/// <summary>The correction of one likelihood ratio test on a design.</summary>
public sealed class BartlettFactor
{
    private readonly FactorOutcome outcome;

    internal BartlettFactor(FactorOutcome outcome) => this.outcome = outcome;

    public string Method => outcome.Method;

    public double Correction => outcome.Correction;

    public double Factor => outcome.Factor;

    public int DegreesOfFreedom => outcome.DegreesOfFreedom;

    public int ObservationCount => outcome.Rows.Count;

    public int DroppedCount => outcome.Rows.DroppedCount;

    public string? Group => outcome.Rows.Group;

    public string Formula => outcome.Rows.Formula;
}
