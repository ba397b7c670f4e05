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
    // Rows times levels squared: about a second.
    private const double MostDiagnosisWork = 2e8;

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
        CategoryOutcome outcome = Compare(frame, levels, workload);
        IReadOnlyList<int> outliers = FindOutliers(frame, levels, workload);
        outcome = outcome with { OutlierRows = [.. outliers.Select(frame.SourceRow).Distinct()] };
        Notice[] named = outliers.Count > 0 ? [new Outliers(outcome.OutlierRows)] : [];
        if (outliers.Count > 0 && WithoutOutliers(frame, outliers, outcome, workload) is { } without)
        {
            outcome = outcome with { WithoutOutliers = without };
            results.Log.Warn(named[0]);
        }
        foreach (Notice warning in outcome.Notes) results.Log.Warn(warning);
        Notice[] others = OtherFactors.Find(frame, category) is { } factors ? [factors] : [];
        results.Add(outcome with { Notes = [.. named, .. outcome.Notes, .. others, .. frame.Data.DataWarnings] });
    }

    /// <summary>Those of the diagnosis. If that is slow or a level is constant, its rule is put to each.</summary>
    private static IReadOnlyList<int> FindOutliers(Frame frame, CategoryLevels levels, Workload workload)
    {
        bool isSlow = frame.Count * Math.Pow(levels.Samples.Length, 2) > MostDiagnosisWork;
        if (isSlow || levels.Samples.Any(level => level.IsConstant))
        {
            return OutlierRule.Find(levels.Standardized(), frame.Count / levels.Samples.Length - 1);
        }
        return Diagnosis.Of(new(frame, new(), spareRows: 1, workload: workload), workload).GivenOutlierIndexes;
    }

    private CategoryOutcome? WithoutOutliers(
        Frame frame, IReadOnlyList<int> outliers, CategoryOutcome whole, Workload workload)
    {
        try
        {
            Frame others = frame.Part([.. Enumerable.Range(0, frame.Count).Except(outliers)]);
            CategoryLevels levels = new(others, category);
            bool IsHalved(LevelOutcome level) => whole.Levels.Any(all =>
                all.Level == level.Level && all.StandardDeviation > Math.Sqrt(2) * level.StandardDeviation);
            return levels.Samples.Select(levels.Describe).Any(IsHalved) ? Compare(others, levels, workload) : null;
        }
        catch (HetTestException)
        {
            // What is left has no spread, or a level of one row.
            return null;
        }
    }

    private CategoryOutcome Compare(Frame frame, CategoryLevels levels, Workload workload)
    {
        LevelSample[] samples = levels.Samples;
        (LevelSample First, LevelSample Second)[] couples =
            [.. samples.SelectMany((first, place) => samples.Skip(place + 1).Select(second => (first, second)))];

        // Two constant levels have a difference, but nothing to judge it by.
        couples = Array.FindAll(couples, two => !(two.First.IsConstant && two.Second.IsConstant));

        OneWayTest?[] spreadTests = [.. couples.Select(two => OneWayTests.BrownForsythe([two.First, two.Second]))];
        double[] spreadPValues = Holm.Adjust(Array.ConvertAll(spreadTests, test => test?.PValue ?? 1));
        PairOutcome[] pairs = new PairOutcome[couples.Length];
        workload.ForEach("Comparing pairs", pairs.Length, () => i =>
            pairs[i] = ComparePair(levels, couples[i].First, couples[i].Second, spreadPValues[i]));

        IEnumerable<LevelSample> constant = samples.Where(level => level.IsConstant).OrderBy(level => -level.Count);
        OneWayTest means = OneWayTests.Welch([.. samples.Except(constant.Skip(1))]);
        double leastPValue = Math.Min(means.PValue, pairs.Min(pair => pair.PValue));
        List<Notice> warnings = [.. CategoryWarnings.For(frame, samples, leastPValue, 1 - confidenceLevel)];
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
