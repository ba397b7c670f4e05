using HetTest.Core.Fitting;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;
using HetTest.Core.Sampling;
using HetTest.Core.Search;
using MathNet.Numerics.Statistics;
using static MathNet.Numerics.SpecialFunctions;

namespace HetTest.Core.Methods;

/// <summary>
/// The residuals of a small category share its estimated centre, so their sizes are alike, and over many categories
/// that passes for a difference between them. Shuffles of the residuals measure what it does to F.
/// </summary>
internal sealed class SmallCategories(AuxiliaryRegression regression, MeanFit mean, Sample sample)
{
    private const int FewestLevels = 4;
    private const int FewestShuffles = 6;
    private const int MostShuffles = 60;
    private const int RowsInTinyLevel = 5;

    // With fewer rows to a level on average, most levels are pairs.
    private const double RowsInMostlyPairs = 2.25;

    // In standard deviations of F: the shift from which the false alarms rise by about a third.
    private const double HarmlessShift = 0.2;

    // Likewise: for the skew that the residuals of tiny categories do not show.
    private const double TinyMargin = 0.5;

    // Rows times columns times shuffles: a few tenths of a second.
    private const double Budget = 1e7;

    private RandomStream random = new(seed: 0, replicate: 0);

    /// <param name="indicatorCount">The variance predictors that are made of categories.</param>
    public static bool Matter(Design design, int indicatorCount)
    {
        double inflation = (double)design.K / (design.N - design.K);
        return indicatorCount + 1 >= FewestLevels && inflation * Math.Sqrt(indicatorCount / 2.0) > HarmlessShift;
    }

    /// <summary>With so few rows to a level, residuals say little about the shape of the errors.</summary>
    public static bool AreTiny(Design design)
    {
        int indicatorCount = design.MeanColumns.Count(column => column.IsIndicator);
        return indicatorCount * RowsInTinyLevel >= design.N && design.K >= FewestLevels;
    }

    /// <summary>Both residuals of a pair have the same size, which leaves no scatter to compare with.</summary>
    public static bool AreMostlyPairs(int indicatorCount, int scoredRows) =>
        indicatorCount > 0 && RowsInMostlyPairs * (indicatorCount + 1) > scoredRows;

    /// <summary>The statistic and its degrees of freedom, changed so that the shuffles would follow F.</summary>
    public FTest Correct(FTest test)
    {
        double shuffles = Math.Max(FewestShuffles, Math.Min(MostShuffles, Budget / sample.N / mean.Basis.Length));
        RunningStatistics logs = new();
        for (int shuffle = 0; shuffle < shuffles; shuffle++)
        {
            if (Shuffled() is { Exists: true, Statistic: > 0 } shuffled) logs.Push(Math.Log(shuffled.Statistic));
        }

        double expectedVariance = 2.0 / test.Numerator + 2.0 / test.Denominator + 2 / Math.Pow(test.Numerator, 2);
        double widening = Math.Max(1, logs.Variance / expectedVariance) * (1 + 2 / shuffles);
        if (!double.IsFinite(logs.Mean + widening)) return test with { Statistic = double.NaN };

        int numerator = (int)Math.Ceiling(test.Numerator / widening);
        int denominator = (int)Math.Ceiling(test.Denominator / widening);
        double margin = AreTiny(sample.Block.Design) ? TinyMargin * Math.Sqrt(expectedVariance) : 0;
        double inflation = Math.Exp(logs.Mean + margin - MeanLog(numerator) + MeanLog(denominator));
        return new(test.Statistic / inflation, numerator, denominator);
    }

    /// <summary>The mean logarithm of χ² over its degrees of freedom.</summary>
    private static double MeanLog(int degrees) => DiGamma(degrees / 2.0) - Math.Log(degrees / 2.0);

    /// <summary>The test of a fit to one shuffle of the residuals.</summary>
    private FTest Shuffled()
    {
        sample.Block.Workload.ThrowIfCancelled();
        double[] values = new double[sample.N];
        mean.Scoring.Standardize(mean.Fit.Residuals, 1, values);

        // In order of size, so that the order of the file changes nothing.
        double[] sizes = Array.ConvertAll(values, Math.Abs);
        int[] rows = Sorting.Order(sizes);
        if (mean.Scoring.LeftOut.Count > 0) rows = [.. rows.Except(mean.Scoring.LeftOut)];
        PermutedErrors.Shuffle(ref random, values, rows);

        StudentFit shuffled = StudentFit.Refit(mean.Basis, values, sample.Resolution, sample.Block.Design.Mean);
        bool hasScores = mean.Scoring.TryScore(shuffled.Residuals, shuffled.Scale, values);
        return hasScores ? regression.Test(values) : default;
    }
}
