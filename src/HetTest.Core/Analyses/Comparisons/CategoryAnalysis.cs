using System.Collections.Concurrent;
using HetTest.Core.Calibration;
using HetTest.Core.Diagnostics;
using HetTest.Core.Modelling;
using HetTest.Core.Modelling.Formulas;
using HetTest.Core.Numerics;

namespace HetTest.Core.Analyses.Comparisons;

/// <summary>Compares the levels of one category in each group: their spreads, and their means whatever those.</summary>
internal sealed class CategoryAnalysis
{
    private readonly Variable category;
    private readonly double confidenceLevel;

    // Groups with the same number of levels share their critical values.
    private readonly ConcurrentDictionary<int, Func<double, double>> criticalRanges = new();

    private CategoryAnalysis(Variable category, double confidenceLevel)
    {
        this.category = category;
        this.confidenceLevel = confidenceLevel;
    }

    /// <param name="data">Its formula has one term, the category.</param>
    public static GroupResults<CategoryOutcome>[] Run(ModelData data, double confidenceLevel, Workload workload)
    {
        if (data.Formula.Terms is not [{ Variables: [var category] }])
        {
            throw new HetTestException(
                ErrorId.InvalidParameter,
                "With -Stack, the stacked columns are the levels. Leave out -Category; or, to compare another " +
                "category within each of them, give both it and -GroupBy Column.");
        }
        CategoryAnalysis analysis = new(category, confidenceLevel);
        return Groups.Analyse<CategoryOutcome>(data, workload, analysis.Compare);
    }

    private void Compare(Frame frame, GroupResults<CategoryOutcome> results, Workload workload)
    {
        CategoryLevels levels = new(frame, category);
        CategoryOutcome outcome = Compare(frame, levels, levels.Samples, workload);
        if (levels.OutlierRows.Count > 0)
        {
            outcome = outcome with
            {
                Notes = [new Outliers(levels.OutlierRows), .. outcome.Notes],
                WithoutOutliers = Compare(frame, levels, levels.SamplesWithoutOutliers, workload),
            };
        }
        foreach (Notice warning in outcome.Notes) results.Log.Warn(warning);
        results.Add(outcome with { Notes = [.. outcome.Notes, .. frame.Data.DataWarnings] });
    }

    private CategoryOutcome Compare(Frame frame, CategoryLevels levels, LevelSample[] samples, Workload workload)
    {
        (LevelSample First, LevelSample Second)[] couples =
            [.. samples.SelectMany((first, place) => samples.Skip(place + 1).Select(second => (first, second)))];

        OneWayTest?[] spreadTests = [.. couples.Select(two => OneWayTests.BrownForsythe([two.First, two.Second]))];
        double[] spreadPValues = Holm.Adjust(Array.ConvertAll(spreadTests, test => test?.PValue ?? 1));
        PairOutcome[] pairs = new PairOutcome[couples.Length];
        workload.ForEach("Comparing pairs", pairs.Length, () => i =>
            pairs[i] = ComparePair(levels, couples[i].First, couples[i].Second, spreadPValues[i]));

        OneWayTest means = OneWayTests.Welch(samples);
        double leastPValue = Math.Min(means.PValue, pairs.Min(pair => pair.PValue));
        List<Notice> warnings = [.. CategoryWarnings.For(samples, leastPValue, alpha: 1 - confidenceLevel)];
        if (spreadTests.Contains(null)) warnings.Add(CategoryWarnings.UndefinedSpreads);
        return new(
            means,
            OneWayTests.BrownForsythe(samples)?.PValue ?? 1,
            Array.ConvertAll(samples, levels.Describe),
            pairs,
            confidenceLevel,
            RowsUsed.Of(frame),
            warnings);
    }

    /// <summary>
    /// Games and Howell (1976): the difference over √(½ var(difference)) is referred to the studentized range of all
    /// the levels, on the pair's own degrees of freedom.
    /// </summary>
    private PairOutcome ComparePair(CategoryLevels levels, LevelSample first, LevelSample second, double spreadPValue)
    {
        int levelCount = levels.Samples.Length;
        double difference = second.Mean - first.Mean;
        double scale = Math.Sqrt((first.VarianceOfMean + second.VarianceOfMean) / 2);
        double degrees = OneWayTests.PairDegrees(first, second);
        double critical = criticalRanges.GetOrAdd(levelCount, CriticalRangeByDegrees)(degrees);
        return new(
            first.Name,
            second.Name,
            Difference: levels.Unit * difference,
            HalfWidth: levels.Unit * scale * critical,
            Calibrator.PValue(new StudentizedRangeDistribution(levelCount, degrees), Math.Abs(difference) / scale),
            SpreadRatio: Math.Sqrt(second.Variance / first.Variance),
            spreadPValue);
    }

    private Func<double, double> CriticalRangeByDegrees(int levelCount) =>
        StudentizedRangeDistribution.QuantileByDegrees(levelCount, confidenceLevel);
}
