using System.Collections.Concurrent;
using HetTest.Core.Modelling;
using HetTest.Core.Modelling.Formulas;

namespace HetTest.Core.Analyses.Comparisons;

/// <param name="Finding">What the group's whole ranking says.</param>
/// <param name="Rows">Its formula is the candidate's.</param>
internal sealed record VarianceModelOutcome(
    RankedModel Model,
    double AicDifference,
    string Finding,
    CommandLine Fit,
    RowsUsed Rows,
    IReadOnlyList<Notice> Notes)
{
    /// <summary>Whether the call gives an error for some other group.</summary>
    public bool FailsElsewhere { get; init; }

    public string Command => FitCommand.ForGroup(Fit, Rows.Group, FailsElsewhere);
}

/// <summary>Ranks the models of each group's variance, and gives the call that fits each.</summary>
internal sealed class VarianceModelAnalysis
{
    public static readonly VarianceFunction[] AllFunctions =
        [new(VarianceKind.Exponential), new(VarianceKind.Power), new(VarianceKind.Linear)];

    // It too lets the spread grow in proportion, and allows a calibration line its blank.
    public static readonly VarianceFunction LinearDeviation = new(VarianceKind.Linear, 2);

    private readonly List<VarianceCandidate> candidates;
    private readonly VarianceFunction? standInForPower;
    private readonly CommandLine call;
    private readonly ConcurrentDictionary<VarianceCandidate, bool> failedSomewhere = new();

    private VarianceModelAnalysis(ModelData data, VarianceFunction? only, CommandLine call)
    {
        this.call = call;
        candidates = VarianceCandidate.For(data, only is null ? AllFunctions : [only]);
        standInForPower = only is null ? LinearDeviation : null;
    }

    /// <param name="only">The one function to try; null for all.</param>
    /// <param name="call">The source and the model, as the user gave them.</param>
    public static GroupResults<VarianceModelOutcome>[] Run(
        ModelData data, VarianceFunction? only, CommandLine call, Workload workload)
    {
        VarianceModelAnalysis analysis = new(data, only, call);
        var groups = Groups.Analyse<VarianceModelOutcome>(data, workload, analysis.Compare);

        bool hasFailedGroup = groups.Any(group => group.Errors.Any());
        VarianceModelOutcome Mark(VarianceModelOutcome outcome) => outcome with
        {
            FailsElsewhere = hasFailedGroup || analysis.failedSomewhere.ContainsKey(outcome.Model.Candidate),
        };
        foreach (var group in groups) group.Revise(Mark);
        return groups;
    }

    private static IEnumerable<Notice> NoteRegainedRows(VarianceCandidate candidate, Frame frame)
    {
        int count = FitCommand.CountRegainedRows(candidate, frame);
        if (count == 0) yield break;
        yield return new Notice(
            $"The Command for {candidate.Description} uses {Wording.Count(count, "more row")} than the ranking, " +
            "which dropped those for another model's missing predictor. Its fit will differ a little.");
    }

    private void Compare(Frame frame, GroupResults<VarianceModelOutcome> results, Workload workload)
    {
        Design design = new(frame, new(), spareRows: 1);
        VarianceRanking ranking = new(design, candidates, standInForPower, workload);
        foreach ((VarianceCandidate candidate, HetTestException error) in ranking.Unfitted)
        {
            failedSomewhere[candidate] = true;
            results.Log.Verbose($"{candidate.Description}: {error.Message}");
        }

        List<Notice> warnings = [.. VarianceFinding.NoteUnfitted(ranking)];
        warnings.ForEach(results.Log.Warn);
        string finding = VarianceFinding.Describe(ranking, design, workload);
        Notice[] outliers = [.. VarianceFinding.NoteOutliers(design, workload)];
        foreach (RankedModel model in ranking.Models)
        {
            Formula formula = design.Formula with { VarianceTerms = model.Candidate.Terms };
            results.Add(new(
                model,
                ranking.DifferenceOf(model),
                finding,
                FitCommand.For(model.Candidate, frame.Data, call),
                RowsUsed.Of(frame) with { Formula = formula.Text },
                [.. outliers, .. warnings, .. NoteRegainedRows(model.Candidate, frame), .. design.MeanNotes]));
        }
    }
}
