namespace HetTest.Core.Modelling;

internal enum VarianceKind
{
    Exponential,
    Power,
    Linear,
}

/// <summary>
/// The variance H(ρ) of a row whose variance predictors combine to ρ: exp(ρ), or ρ^θ for Linear.
/// Power is Exponential on the logarithms of the predictors, which the design takes.
/// </summary>
internal sealed record VarianceFunction(VarianceKind Kind = VarianceKind.Exponential, double Exponent = 1)
{
    public bool IsLinear => Kind == VarianceKind.Linear;

    /// <summary>r = H H″ / H′² − 1.</summary>
    public double Curvature => IsLinear ? -1 / Exponent : 0;

    /// <summary>The ρ at which the variance is 1.</summary>
    public double Origin => IsLinear ? 1 : 0;

    /// <summary>log H(ρ); not finite where a Linear ρ is not positive.</summary>
    public double LogVariance(double rho) => IsLinear ? Exponent * Math.Log(rho) : rho;

    /// <summary>P = H′ / H.</summary>
    public double Slope(double rho) => IsLinear ? Exponent / rho : 1;

    /// <summary>The ρ whose variance is that of <paramref name="rho"/> times exp(logFactor).</summary>
    public double Scaled(double rho, double logFactor) =>
        IsLinear ? rho * Math.Exp(logFactor / Exponent) : rho + logFactor;
}
