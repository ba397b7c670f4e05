using HetTest.Core.Analyses;
using HetTest.Core.Modelling.Formulas;

namespace HetTest;

/// <summary>One coefficient of the mean or of the variance, in the units of the data.</summary>
public sealed class Coefficient
{
    private readonly CoefficientEstimate estimate;

    internal Coefficient(CoefficientEstimate estimate, string? group)
    {
        this.estimate = estimate;
        Group = group;
    }

    public string Term => estimate.Term;

    public double Estimate => estimate.Estimate;

    public double StandardError => estimate.StandardError;

    public double? Statistic => estimate.Statistic;

    /// <summary>Infinite where the statistic is referred to the normal distribution.</summary>
    public double DegreesOfFreedom => estimate.Degrees;

    public double? PValue => estimate.PValue;

    public double Lower => estimate.Lower;

    public double Upper => estimate.Upper;

    public string? Group { get; }

    public override string ToString() => FormattableString.Invariant($"{Term} = {Estimate:R}");
}
