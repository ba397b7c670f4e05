using HetTest.Core.Diagnostics;
using HetTest.Core.Modelling;
using HetTest.Core.Modelling.Formulas;

namespace HetTest.Core.Analyses.Comparisons;

/// <param name="Finding">What the group's whole ranking says.</param>
/// <param name="Rows">Its formula is the candidate's.</param>
internal sealed record VarianceModelOutcome(
    RankedModel Model,
    double AicDifference,
    string Finding,
    Judgement Judgement,
    string Command,
    RowsUsed Rows,
    IReadOnlyList<Notice> Notes);

/// <summary>Ranks the models of each group's variance, and gives the call that fits each.</summary>
/// <param name="only">The one function to try; null for all.</param>
/// <param name="call">The source and the model, as the user gave them.</param>
internal sealed class VarianceModelAnalysis(VarianceFunction? only, CommandLine call)
{
    public static GroupResults<VarianceModelOutcome>[] Run(
        ModelData data, VarianceFunction? only, CommandLine call, Workload workload) =>
        Groups.Analyse<VarianceModelOutcome>(data, workload, new VarianceModelAnalysis(only, call).Compare);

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
        Judgement judgement = Diagnosis.Of(design, workload).Judgement;
        VarianceRanking ranking = new(design, judgement, VarianceCandidate.For(frame.Data, only, judgement), workload);
        List<Notice> leftOut = [];
        foreach ((VarianceCandidate candidate, string reason) in ranking.LeftOut)
        {
            Notice notice = new($"{candidate.Description} is left out. {reason}");
            if (only is not null || ranking.Models.Count == 1) leftOut.Add(notice);
            else results.Log.Verbose(notice.Text);
        }
        leftOut.ForEach(results.Log.Warn);

        // Without a change, the finding tells of a curve.
        IEnumerable<Caveat> caveats =
            judgement.Caveats.Where(caveat => caveat is Outliers || (caveat is CurvedMean && judgement.FindsChange));
        foreach (RankedModel model in ranking.Models)
        {
            Formula formula = design.Formula with { VarianceTerms = model.Candidate.Terms };
            CommandLine fit = FitCommand.For(model.Candidate, frame.Data, call);
            results.Add(new(
                model,
                ranking.DifferenceOf(model),
                ranking.Finding,
                judgement,
                FitCommand.ForGroup(fit, frame.Group, othersFail: frame.Data.Frames.Count > 1),
                RowsUsed.Of(frame) with { Formula = formula.Text },
                [.. caveats, .. leftOut, .. NoteRegainedRows(model.Candidate, frame), .. design.MeanNotes]));
        }
    }
}
