using System.Globalization;

namespace HetTest.Core.Analyses.Comparisons;

/// <summary>Puts a comparison of levels into words: first their spreads, and then their means.</summary>
internal sealed class CategoryFinding(CategoryOutcome outcome)
{
    // A ratio of standard deviations that is worth a mention even where it may be chance.
    private const double LargeRatio = 2;

    public string Text
    {
        get
        {
            if (outcome.WithoutOutliers is not { } rest) return Summary;
            int count = outcome.Levels.Sum(level => level.Count) - rest.Levels.Sum(level => level.Count);
            string outliers = count == 1 ? "one outlier" : Wording.Count(count, "outlier");
            return $"With every row: {Summary} Without {outliers}: {new CategoryFinding(rest).Summary}";
        }
    }

    private string Summary => $"{DescribeSpreads()} {DescribeMeans()}";

    private int LevelCount => outcome.Levels.Count;

    private static string Name(LevelOutcome level) => Wording.Quote(level.Level);

    private bool IsClear(double pValue) => pValue <= 1 - outcome.ConfidenceLevel;

    private string DescribeSpreads()
    {
        LevelOutcome[] byNoise = [.. outcome.Levels.OrderBy(level => level.StandardDeviation)];
        LevelOutcome noisiest = byNoise[^1];
        double ratio = noisiest.StandardDeviation / byNoise[0].StandardDeviation;
        string times = ratio.ToString(ratio < 10 ? "F1" : "N0", CultureInfo.InvariantCulture);
        string contrast = double.IsFinite(ratio)
            ? $"{times} times the standard deviation of {Name(byNoise[0])}"
            : $"a standard deviation of {Wording.Number(noisiest.StandardDeviation)} where {Name(byNoise[0])} has none";
        if (!IsClear(outcome.SpreadPValue))
        {
            string though = ratio >= LargeRatio ? $", though here {Name(noisiest)} has {contrast}" : "";
            return $"There is no evidence that the spreads differ{though}.";
        }
        return LevelCount == 2
            ? $"The spreads differ: {Name(noisiest)} is the noisier, with {contrast}."
            : $"The spreads differ: {Name(noisiest)} is the noisiest, with {contrast}. {DescribeLead(noisiest.Level)}";
    }

    /// <summary>A level that merely came out on top must not be taken for the only noisy one.</summary>
    private string DescribeLead(string noisiest)
    {
        int others = LevelCount - 1;
        int quieter = outcome.Pairs.Count(pair => pair.Has(noisiest) && IsClear(pair.SpreadPValue));
        if (quieter == 0) return "More rows would be needed to be sure that it is the noisy one.";
        return quieter == others
            ? "It is clearly noisier than every other level."
            : $"It is clearly noisier than {quieter} of the {others} other levels.";
    }

    private string DescribeMeans()
    {
        int clearCount = outcome.Pairs.Count(pair => IsClear(pair.PValue));
        string share = $"{Wording.Count(clearCount)} of the {Wording.Count(outcome.Pairs.Count)} pairs";
        string pairs = $"{share} {(clearCount == 1 ? "differs" : "differ")} clearly";
        if (!IsClear(outcome.Means.PValue))
        {
            return clearCount == 0
                ? "There is no evidence that the means differ."
                : $"Taken together the means show no difference, but {pairs}.";
        }
        LevelOutcome[] byMean = [.. outcome.Levels.OrderBy(level => level.Mean)];
        return LevelCount == 2
            ? $"The means differ: {Name(byMean[1])} is higher than {Name(byMean[0])}."
            : $"The means differ: {Name(byMean[^1])} is highest, {Name(byMean[0])} is lowest, and {pairs}.";
    }
}
