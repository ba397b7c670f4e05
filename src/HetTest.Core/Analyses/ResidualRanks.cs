using HetTest.Core.Numerics;

namespace HetTest.Core.Analyses;

/// <summary>The two residuals that stand equally far from the ends, once all are sorted.</summary>
/// <param name="Rank">1 for the least and the greatest.</param>
internal sealed record ResidualPair(int Rank, double Low, double High);

/// <summary>
/// The order statistics of a fit's studentized residuals that empirical limits can need: about 450 pairs for a million
/// rows. A fit uses just these whether or not it has been saved, so that saving changes no limit.
/// </summary>
/// <param name="Count">Of all the residuals.</param>
/// <param name="Pairs">By ascending rank.</param>
internal sealed record ResidualRanks(int Count, IReadOnlyList<ResidualPair> Pairs)
{
    private const int OutermostKept = 100;

    // 1 − 0.9 falls just short of 0.1, which must not cost a rank.
    private const double Slack = 1 + 1e-9;

    public static ResidualRanks Of(FitOutcome fit)
    {
        if (fit.SavedResiduals is { } saved) return saved;

        // NaN sorts first.
        double[] sorted = Sorting.Sorted(fit.Observations.Standardized);
        int undefined = sorted.TakeWhile(double.IsNaN).Count();
        ResidualPair PairAt(int rank) => new(rank, sorted[undefined + rank - 1], sorted[^rank]);
        return new(sorted.Length - undefined, [.. KeptRanks(sorted.Length - undefined).Select(PairAt)]);
    }

    public static long FewestRows(double confidenceLevel) => (long)Math.Ceiling(2 / (1 - confidenceLevel) / Slack - 1);

    /// <summary>The pair at this level's rank, or else the next wider one; null if the rows are too few.</summary>
    public ResidualPair? For(double confidenceLevel)
    {
        int rank = RankFor(1 - confidenceLevel, Count);
        return Pairs.LastOrDefault(pair => pair.Rank <= rank);
    }

    /// <summary>One side of the pairs at any rank, straight between those that are kept.</summary>
    public double Interpolate(double rank, Func<ResidualPair, double> side)
    {
        ResidualPair outer = Pairs.LastOrDefault(pair => pair.Rank <= rank) ?? Pairs[0];
        ResidualPair inner = Pairs.FirstOrDefault(pair => pair.Rank >= rank) ?? Pairs[^1];
        double share = outer == inner ? 0 : (rank - outer.Rank) / (inner.Rank - outer.Rank);
        return (1 - share) * side(outer) + share * side(inner);
    }

    private static int RankFor(double alpha, int count) => (int)((count + 1.0) * alpha / 2 * Slack);

    /// <summary>The outermost, and those of every α that has two significant digits.</summary>
    private static IEnumerable<int> KeptRanks(int count)
    {
        SortedSet<int> ranks = [.. Enumerable.Range(1, Math.Min(OutermostKept, count / 2))];
        for (double scale = 100; RankFor(100 / scale, count) > OutermostKept; scale *= 10)
        {
            for (int digits = 10; digits < 100; digits++) ranks.Add(RankFor(digits / scale, count));
        }
        return ranks.Where(rank => rank > 0);
    }
}
