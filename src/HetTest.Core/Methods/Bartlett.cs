using HetTest.Core.Modelling;
using HetTest.Core.Numerics;
using HetTest.Core.Sampling;

namespace HetTest.Core.Methods;

/// <summary>
/// Bartlett (1937): Σ νⱼ log(s²/sⱼ²) / (1 + (Σ 1/νⱼ − 1/ν) / (3(g − 1))), χ² on g − 1.
/// Each of the g categories has variance sⱼ² on νⱼ = nⱼ − 1, and s² on ν pools them.
/// </summary>
internal sealed class Bartlett : CategoryTest
{
    private readonly double[] degrees;
    private readonly double pooledDegrees;
    private readonly double correction;

    public Bartlett(Design design)
        : base(design)
    {
        int g = Categories.Count;
        degrees = Array.ConvertAll(Categories.Sizes, size => size - 1.0);
        pooledDegrees = design.N - g;
        correction = 1 + (degrees.Sum(each => 1 / each) - 1 / pooledDegrees) / (3 * (g - 1));
        Null = new ChiSquaredDistribution(g - 1);
    }

    public override double Evaluate(Sample sample)
    {
        using RowBuffer buffer = new(sample.N);
        Span<double> variances = Variances(sample, buffer);
        if (variances.IndexOf(0.0) >= 0) return double.NaN;

        double pooled = Vectors.Dot(variances, degrees) / pooledDegrees;
        double logRatios = 0;
        for (int j = 0; j < variances.Length; j++) logRatios += degrees[j] * Math.Log(pooled / variances[j]);
        return Math.Max(0, logRatios) / correction;
    }

    public override HetTestException Explain(Sample sample) => new(
        ErrorId.UndefinedStatistic,
        $"Category {Extremes(sample).Quietest} has zero variance, whose logarithm Bartlett's test needs. " +
        "Use BrownForsythe.");
}
