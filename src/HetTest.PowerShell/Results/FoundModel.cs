using HetTest.Core;
using HetTest.Core.Analyses;
using HetTest.Core.Analyses.FoundModels;
using HetTest.Core.Input.Cells;
using HetTest.Core.Search;
using HetTest.Core.Search.Models;

namespace HetTest;

/// <summary>The fit of a model that a search found. It predicts the response as the user gave it.</summary>
public sealed class FoundModel : RegressionFit
{
    internal FoundModel(FitOutcome outcome)
        : base(outcome)
    {
    }

    public string Finding => Outcome.Search!.Finding;

    /// <summary>The call of Get-RegressionFit that gives this fit.</summary>
    public string Command => Outcome.Search!.Command;

    public IReadOnlyList<ModelStep> Steps => field ??= Listed(areDrifts: false);

    /// <summary>Steady changes, whose sizes build up from the first row to the last.</summary>
    public IReadOnlyList<ModelStep> Drifts => field ??= Listed(areDrifts: true);

    private ResultList<ModelStep> Listed(bool areDrifts)
    {
        ModelStep[] steps = [.. Outcome.Search!.Steps.Where(step => step.IsDrift == areDrifts).Select(Published)];
        return new(steps, string.Join("; ", steps.AsEnumerable()));
    }

    private ModelStep Published(FoundStep step) => new(step, Group);
}

/// <summary>A change in level or spread that lasts from some time on.</summary>
public sealed class ModelStep
{
    private readonly FoundStep step;

    internal ModelStep(FoundStep step, string? group)
    {
        this.step = step;
        Group = group;
    }

    public string Kind => step.Kind.ToString();

    /// <summary>The value of -OrderBy from which it holds: a DateTime for dates, and otherwise a number.</summary>
    public object At => step.IsDate ? Days.ToDate(step.Time) : step.Time;

    public int Row => step.Row;

    /// <summary>A difference for Level, and a ratio of standard deviations for Spread.</summary>
    public double Size => step.Size;

    /// <summary>The lower 95% limit of the size.</summary>
    public double Lower => step.Lower;

    public double Upper => step.Upper;

    /// <summary>It allows for the search among all times.</summary>
    public double PValue => step.PValue;

    /// <summary>Holm's, across all the groups.</summary>
    public double AdjustedPValue => step.AdjustedPValue;

    public string? Group { get; }

    public override string ToString()
    {
        string time = step.IsDate ? Threshold.DateText(step.Time) : Wording.Number(step.Time);
        return $"{Kind} {ColumnFinding.Rounded(Size)} at {time}";
    }
}
