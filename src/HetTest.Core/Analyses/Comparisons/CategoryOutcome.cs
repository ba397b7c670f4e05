namespace HetTest.Core.Analyses.Comparisons;

internal sealed record LevelOutcome(string Level, int Count, double Mean, double StandardDeviation);

/// <summary>The second level against the first. Limits and p-values allow for the number of pairs.</summary>
internal sealed record PairOutcome(
    string First,
    string Second,
    double Difference,
    double HalfWidth,
    double PValue,
    double SpreadRatio,
    double SpreadPValue)
{
    public bool Has(string level) => First == level || Second == level;
}

/// <param name="Means">Welch's test.</param>
/// <param name="SpreadPValue">That of Brown and Forsythe's test across all the levels.</param>
internal sealed record CategoryOutcome(
    OneWayTest Means,
    double SpreadPValue,
    IReadOnlyList<LevelOutcome> Levels,
    IReadOnlyList<PairOutcome> Pairs,
    double ConfidenceLevel,
    RowsUsed Rows,
    IReadOnlyList<Notice> Notes)
{
    /// <summary>Source row numbers, worst first.</summary>
    public IReadOnlyList<int> OutlierRows { get; init; } = [];

    /// <summary>The same comparison without those; null unless they make most of a level's variance.</summary>
    public CategoryOutcome? WithoutOutliers { get; init; }
}
