using HetTest.Core.Modelling;
using HetTest.Core.Numerics;
using HetTest.Core.Sampling;

namespace HetTest.Core.Methods;

/// <summary>
/// Spearman's correlation ρ between the ranks of |e| and those of the order; ties share their mean rank.
/// t = ρ √((n − 2)/(1 − ρ²)) is referred to Student's t on n − 2.
/// </summary>
internal sealed class Spearman : PreparedTest
{
    private readonly double[] orderRanks;
    private readonly double orderNorm;

    public Spearman(Design design, MethodOptions options)
    {
        orderRanks = RowOrder.Of(design).MeanRanks();
        orderNorm = CentreRanks(orderRanks);
        Null = new CorrelationDistribution(design.N - 2);
        Tail = options.TailOf(growsWithVariance: true);
    }

    public override double Evaluate(Sample sample)
    {
        using RowBuffer buffer = new(sample.N);
        Span<double> ranks = sample.ResidualSizes(buffer);
        if (!Ranker.For(sample).TryRank(ranks, sample.Resolution)) return double.NaN;
        double norm = CentreRanks(ranks);
        return Vectors.Dot(ranks, orderRanks) / (norm * orderNorm);
    }

    /// <summary>Subtracts the mean rank, and returns the norm of what is left.</summary>
    private static double CentreRanks(Span<double> ranks)
    {
        double mean = (ranks.Length + 1) / 2.0;
        foreach (ref double rank in ranks) rank -= mean;
        return Vectors.Norm(ranks);
    }

    /// <summary>A correlation r for which r √(ν/(1 − r²)) is Student's t on ν degrees of freedom.</summary>
    private sealed record CorrelationDistribution(double Degrees) : Distribution
    {
        public override double DegreesOfFreedom => Degrees;

        public override double UpperTail(double statistic)
        {
            double unexplained = Math.Max(0, 1 - statistic * statistic);
            double t = statistic * Math.Sqrt(Degrees / unexplained);
            double oneSide = new AbsoluteTDistribution(Degrees).UpperTail(t) / 2;
            return statistic > 0 ? oneSide : 1 - oneSide;
        }

        public override double LowerTail(double statistic) => UpperTail(-statistic);

        public override double UpperCritical(double probability)
        {
            if (probability == 0.5) return 0;
            if (probability > 0.5) return -UpperCritical(1 - probability);
            double t = new AbsoluteTDistribution(Degrees).UpperCritical(2 * probability);
            return t / Math.Sqrt(Degrees + t * t);
        }

        public override double LowerCritical(double probability) => -UpperCritical(probability);
    }
}
