using HetTest.Core.Numerics;

namespace HetTest.Core.Analyses.Comparisons;

/// <summary>The few rows that make most of a level's variance, and lie far beyond its other rows.</summary>
/// <param name="Places">Among the level's rows, worst first.</param>
/// <param name="Rest">The level without them.</param>
internal sealed record WildRows(int[] Places, LevelSample Rest)
{
    private const int MostPerLevel = 3;
    private const int RowsForEach = 5;

    // The chance that normal errors put any row of a whole comparison so far out.
    private const double Chance = 0.001;
    private const double ChanceInLogarithms = 0.01;

    /// <param name="rowCount">Of all the levels together.</param>
    public static WildRows? Find(LevelSample level, double[] values, double[] weights, int rowCount)
    {
        WildRows? wild = Search(level, values, weights, rowCount);
        if (wild is null || values.Min() <= 0) return wild;

        // The long tail of skewed values, such as times and prices, is ordinary among their logarithms.
        double[] logarithms = Array.ConvertAll(values, Math.Log);
        LevelSample rest = Without(wild.Places, level.Name, logarithms, weights);
        bool IsWild(int place) => rowCount * PValue(rest, logarithms[place], weights[place]) < ChanceInLogarithms;
        return wild.Places.Any(IsWild) ? wild : null;
    }

    private static WildRows? Search(LevelSample level, double[] values, double[] weights, int rowCount)
    {
        double Square(int place) => weights[place] * (values[place] - level.Mean) * (values[place] - level.Mean);
        int most = Math.Min(MostPerLevel, level.Count / RowsForEach);
        IEnumerable<int> places = Enumerable.Range(0, level.Count);

        // Spares a large, ordinary level the search.
        double sumOfSquares = level.Variance * (level.Count - 1);
        if (most * places.Max(Square) < sumOfSquares / 4) return null;

        // From the largest set down, since two typos hide each other.
        int[] farthest = [.. places.OrderByDescending(Square).Take(most)];
        for (int count = most; count > 0; count--)
        {
            int[] wild = [.. farthest.Take(count)];
            LevelSample rest = Without(wild, level.Name, values, weights);
            if (Math.Sqrt(rest.Variance) <= level.Rounding || rest.Variance > level.Variance / 2) continue;

            // The others were chosen for lying close together, which every further wild row must allow for.
            double choices = rowCount * Math.Pow(level.Count, count - 1);
            if (wild.All(i => choices * PValue(rest, values[i], weights[i]) < Chance)) return new(wild, rest);
        }
        return null;
    }

    private static LevelSample Without(int[] places, string name, double[] values, double[] weights)
    {
        int[] kept = [.. Enumerable.Range(0, values.Length).Except(places)];
        return new(name, [.. kept.Select(i => values[i])], [.. kept.Select(i => weights[i])]);
    }

    private static double PValue(LevelSample rest, double value, double weight)
    {
        double deviation = Math.Sqrt(rest.Variance / weight + rest.VarianceOfMean);
        return new AbsoluteTDistribution(rest.Count - 1).UpperTail(Math.Abs(value - rest.Mean) / deviation);
    }
}
