using HetTest.Core.Search.Models;

namespace HetTest.Core.Analyses.FoundModels;

/// <summary>What a search adds to the fit of the model that it found.</summary>
/// <param name="Scale">What it did to the user's response, and predictions undo.</param>
/// <param name="Finding">Whole sentences.</param>
/// <param name="Command">The call of Get-RegressionFit that gives the same fit.</param>
internal sealed record SearchOutcome(Scale Scale, string Finding, string Command, IReadOnlyList<FoundStep> Steps);

/// <param name="Time">The value of -OrderBy in the first row that has the step.</param>
/// <param name="Row">That row's number in the source.</param>
/// <param name="Size">What a typical row's response gained, or the ratio of the standard deviations.</param>
internal sealed record FoundStep(StepKind Kind, double Time, bool IsDate, int Row, double Size);
