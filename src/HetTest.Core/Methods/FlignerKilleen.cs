using HetTest.Core.Modelling;
using HetTest.Core.Numerics;
using HetTest.Core.Sampling;
using MathNet.Numerics.Distributions;

namespace HetTest.Core.Methods;

/// <summary>
/// Fligner and Killeen (1976), about the medians: the distances are ranked, and scored Φ⁻¹(½ + rank / (2(n + 1))).
/// The statistic is the scores' sum of squares between the g categories, over their variance; χ² on g − 1.
/// </summary>
internal sealed class FlignerKilleen : CategoryTest
{
    // Ties share their mean rank, so twice a rank is always whole.
    private readonly double[] scoreByTwiceRank;

    public FlignerKilleen(Design design)
        : base(design)
    {
        RequireMoreThanPairs();
        double ScoreOf(double rank) => Normal.InvCDF(0, 1, 0.5 + rank / (2.0 * (design.N + 1)));
        scoreByTwiceRank = [.. Enumerable.Range(0, 2 * design.N + 1).Select(twice => ScoreOf(twice / 2.0))];
        Null = new ChiSquaredDistribution(Categories.Count - 1);
    }

    public override double Evaluate(Sample sample)
    {
        using RowBuffer buffer = new(sample.N);
        Span<double> values = Distances(sample, Centre.Median, buffer);
        if (!Ranker.For(sample).TryRank(values, sample.Resolution)) return double.NaN;
        foreach (ref double value in values) value = scoreByTwiceRank[(int)(2 * value)];

        (double between, double within) = Categories.SumsOfSquares(values);
        return (sample.N - 1) * between / (between + within);
    }
}
