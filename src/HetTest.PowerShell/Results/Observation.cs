using HetTest.Core.Analyses;

namespace HetTest;

/// <summary>One row under a fitted model, in the units of the data.</summary>
public sealed class Observation
{
    private readonly FitOutcome fit;
    private readonly int index;

    internal Observation(FitOutcome fit, int index)
    {
        this.fit = fit;
        this.index = index;
    }

    public int Row => fit.Observations.SourceRows[index];

    public double Fitted => fit.Observations.Fitted[index];

    public double Residual => fit.Observations.Residuals[index];

    public double? StandardizedResidual =>
        double.IsNaN(fit.Observations.Standardized[index]) ? null : fit.Observations.Standardized[index];

    public double Leverage => fit.Observations.Leverage[index];

    public double StandardDeviation => fit.Observations.StandardDeviations[index];

    public string? Group => fit.Rows.Group;
}
