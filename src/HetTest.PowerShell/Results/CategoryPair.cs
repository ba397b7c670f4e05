using HetTest.Core;
using HetTest.Core.Analyses.Comparisons;

namespace HetTest;

/// <summary>The second level against the first. Limits and p-values allow for the number of pairs.</summary>
public sealed class CategoryPair
{
    private readonly PairOutcome outcome;

    internal CategoryPair(PairOutcome outcome, string? group)
    {
        this.outcome = outcome;
        Group = group;
    }

    public string First => outcome.First;

    public string Second => outcome.Second;

    public double Difference => outcome.Difference;

    public double Lower => outcome.Difference - outcome.HalfWidth;

    public double Upper => outcome.Difference + outcome.HalfWidth;

    public double PValue => outcome.PValue;

    public double SpreadRatio => outcome.SpreadRatio;

    public double SpreadPValue => outcome.SpreadPValue;

    public string? Group { get; }

    public override string ToString() => $"{Second} - {First} = {Wording.Number(Difference)}";
}
