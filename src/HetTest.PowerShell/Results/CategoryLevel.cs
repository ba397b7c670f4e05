using HetTest.Core;
using HetTest.Core.Analyses.Comparisons;

namespace HetTest;

/// <summary>One level of a category, in the units of the response.</summary>
public sealed class CategoryLevel
{
    private readonly LevelOutcome outcome;

    internal CategoryLevel(LevelOutcome outcome, string? group)
    {
        this.outcome = outcome;
        Group = group;
    }

    public string Level => outcome.Level;

    public int Count => outcome.Count;

    public double Mean => outcome.Mean;

    public double StandardDeviation => outcome.StandardDeviation;

    public string? Group { get; }

    public override string ToString() =>
        $"{Level}: mean {Wording.Number(Mean)}, standard deviation {Wording.Number(StandardDeviation)}";
}
