using HetTest.Core.Calibration;
using HetTest.Core.Numerics;

namespace HetTest.Core.Analyses.Comparisons;

/// <summary>A statistic, with its distribution when the levels are alike.</summary>
internal sealed record OneWayTest(double Statistic, Distribution Null)
{
    public double PValue => Calibrator.PValue(Null, Statistic);
}

/// <summary>Tests across the levels of one category.</summary>
internal static class OneWayTests
{
    /// <summary>
    /// Welch (1951), that g means are equal whatever the variances. With w = 1/var(mean), shares h = w/Σw, and
    /// Λ = Σ (1 − h)²/(n − 1) / (g² − 1):
    ///
    ///     F = Σ w (mean − Σ h mean)² / (g − 1) / (1 + 2 (g − 2) Λ), on g − 1 and 1/(3Λ)
    /// One level may be constant. In the limit it has the whole share, and the others are compared with its value.
    /// </summary>
    public static OneWayTest Welch(IReadOnlyList<LevelSample> levels)
    {
        int g = levels.Count;
        double totalWeight = levels.Sum(level => 1 / level.VarianceOfMean);
        double Share(LevelSample level) => level.IsConstant ? 1 : 1 / level.VarianceOfMean / totalWeight;

        double grandMean = levels.Sum(level => Share(level) * level.Mean);
        IEnumerable<LevelSample> varying = levels.Where(level => !level.IsConstant);
        double between = varying.Sum(level => Square(level.Mean - grandMean) / level.VarianceOfMean) / (g - 1);
        double lambda = levels.Sum(level => Square(1 - Share(level)) / (level.Count - 1)) / (g * g - 1);
        return new(between / (1 + 2 * (g - 2) * lambda), new FDistribution(g - 1, 1 / (3 * lambda)));
    }

    /// <summary>
    /// Brown and Forsythe (1974), that the spreads are equal: the one-way F of the distances from the levels'
    /// medians. Null if those vary within no level, as with two rows in each.
    /// </summary>
    public static OneWayTest? BrownForsythe(IReadOnlyList<LevelSample> levels)
    {
        int g = levels.Count;
        int n = levels.Sum(level => level.Count);
        double within = levels.Sum(level => level.DistanceSumOfSquares) / (n - g);
        if (Math.Sqrt(within) <= levels.Max(level => level.Rounding)) return null;

        double grandMean = levels.Sum(level => level.Count * level.MeanDistance) / n;
        double between = levels.Sum(level => level.Count * Square(level.MeanDistance - grandMean)) / (g - 1);
        return new(between / within, new FDistribution(g - 1, n - g));
    }

    /// <summary>Welch's degrees of freedom for the difference of two means.</summary>
    public static double PairDegrees(LevelSample first, LevelSample second)
    {
        double share = first.VarianceOfMean / (first.VarianceOfMean + second.VarianceOfMean);
        return 1 / (Square(share) / (first.Count - 1) + Square(1 - share) / (second.Count - 1));
    }

    private static double Square(double x) => x * x;
}
