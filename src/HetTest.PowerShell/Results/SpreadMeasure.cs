using HetTest.Core;
using HetTest.Core.Analyses;
using HetTest.Core.Diagnostics;

namespace HetTest;

/// <summary>With what the spread changes, and by how much.</summary>
public sealed class SpreadMeasure
{
    private readonly SpreadOutcome outcome;

    internal SpreadMeasure(SpreadOutcome outcome) => this.outcome = outcome;

    public string Finding => outcome.Finding;

    public IReadOnlyList<SpreadEffect> Effects =>
        field ??= ResultList.Of([.. outcome.Effects.Select(effect => new SpreadEffect(effect, Group))]);

    public IReadOnlyList<SpreadLevel> Levels =>
        field ??= ResultList.Of([.. outcome.Levels.Select(level => new SpreadLevel(level, Group))]);

    public double SpreadRatio => outcome.Overall.Value;

    public double SpreadRatioLower => outcome.Overall.Lower;

    public double SpreadRatioUpper => outcome.Overall.Upper;

    public double ConfidenceLevel => outcome.ConfidenceLevel;

    public string? OutlierRows => Outliers.List(outcome.OutlierRows);

    public string Formula => outcome.Rows.Formula;

    public int ObservationCount => outcome.Rows.Count;

    public int DroppedCount => outcome.Rows.DroppedCount;

    public string? Group => outcome.Rows.Group;

    public string? Note => Notice.Join(outcome.Notes);
}

/// <summary>The standard deviation at To over that at From, with the other terms held.</summary>
public sealed class SpreadEffect
{
    private readonly SpreadChange change;

    internal SpreadEffect(SpreadChange change, string? group)
    {
        this.change = change;
        Group = group;
    }

    public string Term => change.Term.Name;

    public object From => change.From;

    public object To => change.To;

    public double SpreadRatio => change.Ratio.Value;

    public double Lower => change.Ratio.Lower;

    public double Upper => change.Ratio.Upper;

    public double PValue => change.Ratio.PValue;

    public double AdjustedPValue => change.AdjustedPValue;

    public string? Group { get; }

    public override string ToString() =>
        $"{Term} from {SpreadChange.Written(From)} to {SpreadChange.Written(To)}: {Spread.Times(change.Ratio)}";
}

/// <summary>The standard deviation at one level or value of a term, with the others at their averages.</summary>
public sealed class SpreadLevel
{
    private readonly SpreadAtLevel level;

    internal SpreadLevel(SpreadAtLevel level, string? group)
    {
        this.level = level;
        Group = group;
    }

    public string Term => level.Term.Name;

    public object At => level.At;

    public double StandardDeviation => level.Deviation.Value;

    public double Lower => level.Deviation.Lower;

    public double Upper => level.Deviation.Upper;

    public string? Group { get; }

    public override string ToString() => $"{Term} at {SpreadChange.Written(At)}: {Wording.Number(StandardDeviation)}";
}
