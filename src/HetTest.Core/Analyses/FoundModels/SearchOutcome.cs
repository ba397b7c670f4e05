using HetTest.Core.Search.Models;

namespace HetTest.Core.Analyses.FoundModels;

/// <summary>What a search adds to the fit of the model that it found.</summary>
/// <param name="Scale">What it did to the user's response, and predictions undo.</param>
/// <param name="Finding">Whole sentences.</param>
/// <param name="Command">The call of Get-RegressionFit that gives the same fit.</param>
/// <param name="Steps">In the order of time, and then the drifts.</param>
internal sealed record SearchOutcome(Scale Scale, string Finding, string Command, IReadOnlyList<FoundStep> Steps);
