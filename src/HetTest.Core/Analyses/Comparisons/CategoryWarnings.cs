using HetTest.Core.Diagnostics;
using HetTest.Core.Modelling;

namespace HetTest.Core.Analyses.Comparisons;

/// <summary>What can make a comparison of levels less sure than its p-values say.</summary>
internal static class CategoryWarnings
{
    // With fewer rows in a level, limits that should cover 95% can fall below 90%.
    private const int FewestReliableRows = 5;

    // The skewness of a level's mean beyond which Welch's false alarms can double.
    private const double MostSkewOfMean = 0.3;

    // Skew alone hardly ever gives a p-value below this.
    private const double BeyondDoubt = 1e-4;

    public static Notice UndefinedSpreads { get; } = new(
        "Some spreads cannot be tested, because their rows all lie equally far from the level's median, as two rows " +
        "always do. Their SpreadPValue is given as 1.");

    /// <param name="leastPValue">The smallest of those that compare means.</param>
    public static IEnumerable<Notice> For(Frame frame, LevelSample[] levels, double leastPValue, double alpha)
    {
        string[] constant = [.. levels.Where(level => level.IsConstant).Select(level => level.Name)];
        if (constant.Length > 0)
        {
            string several = constant.Length == 1
                ? ""
                : " Pairs of two such levels are left out, and the overall test of the means has only the largest.";
            yield return new Notice(
                $"There is no spread in {Wording.List(constant, 5)}, so the mean there is taken as exact. If those " +
                $"rows agree only by chance or by rounding, means will seem to differ too often.{several}");
        }

        string[] small = [.. levels.Where(level => level.Count < FewestReliableRows).Select(level => level.Name)];
        if (small.Length > 0)
        {
            yield return new Notice(
                $"With fewer than {FewestReliableRows} rows in {Wording.List(small, 5)}, the comparisons are rough: " +
                "means may seem to differ by chance, and a real difference in spread may go unseen. Add rows.");
        }
        if (leastPValue <= alpha && leastPValue > BeyondDoubt && IsTooSkewed(levels))
        {
            string remedy = HeavyTails.LogarithmMayHelp(frame)
                ? " Compare their logarithms, with a -Response of the form 'log(column)'."
                : "";
            yield return new Notice($"The values are skewed, which can make means seem to differ.{remedy}");
        }
    }

    /// <summary>Whether the skewness is beyond chance, and too large for the smallest level to average out.</summary>
    private static bool IsTooSkewed(LevelSample[] levels)
    {
        int n = levels.Sum(level => level.Count);
        double skewness = Math.Abs(levels.Sum(level => level.Count * level.Skewness) / n);
        double standardError = Math.Sqrt(6.0 / n);
        double skewOfMean = skewness / Math.Sqrt(levels.Min(level => level.Count));
        return skewness > 2 * standardError && skewOfMean > MostSkewOfMean;
    }
}
