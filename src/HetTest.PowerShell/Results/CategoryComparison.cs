using HetTest.Core;
using HetTest.Core.Analyses.Comparisons;
using HetTest.Core.Diagnostics;
using HetTest.Core.Modelling.Formulas;

namespace HetTest;

/// <summary>The levels of a category compared: their spreads, and their means by Welch's test.</summary>
public sealed class CategoryComparison
{
    private readonly CategoryOutcome outcome;

    internal CategoryComparison(CategoryOutcome outcome) => this.outcome = outcome;

    public string Finding => new CategoryFinding(outcome).Text;

    public double Statistic => outcome.Means.Statistic;

    public int DegreesOfFreedom => (int)outcome.Means.Null.DegreesOfFreedom;

    public double DenominatorDegreesOfFreedom => outcome.Means.Null.DenominatorDegreesOfFreedom!.Value;

    public double PValue => outcome.Means.PValue;

    public double SpreadPValue => outcome.SpreadPValue;

    public double ConfidenceLevel => outcome.ConfidenceLevel;

    public IReadOnlyList<CategoryLevel> Levels =>
        field ??= ResultList.Of([.. outcome.Levels.Select(level => new CategoryLevel(level, Group))]);

    public IReadOnlyList<CategoryPair> Pairs =>
        field ??= ResultList.Of([.. outcome.Pairs.Select(pair => new CategoryPair(pair, Group))]);

    public string Formula => outcome.Rows.Formula;

    public int ObservationCount => outcome.Rows.Count;

    public int DroppedCount => outcome.Rows.DroppedCount;

    public string? Group => outcome.Rows.Group;

    public string? Note => Notice.Join(outcome.Notes);

    public string? OutlierRows => Outliers.List(outcome.OutlierRows);
}
