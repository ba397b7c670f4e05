using HetTest.Core.Analyses.Comparisons;
using HetTest.Core.Diagnostics;
using HetTest.Core.Modelling;

namespace HetTest.Core.Analyses.Reports;

/// <summary>The model of one group's variance that a report goes by.</summary>
/// <param name="Design">The group's, with that model.</param>
/// <param name="Ranking">Null where no models were compared.</param>
/// <param name="Explanation">Why this one, and what was left out.</param>
internal sealed record VarianceChoice(
    VarianceCandidate Candidate,
    Design Design,
    VarianceRanking? Ranking,
    string Explanation)
{
    // A fit's work is its rows times the square of its columns and an overhead. Each limit is under a second.
    private const double MostToCompare = 2e7;
    private const double MostToFit = 1.5e8;
    private const double RowOverhead = 60;

    private const string Unchanging = "No change of spread is established, so this page takes it for constant.";

    private const string Unmodelled =
        "The limits in the plots therefore assume constant variance, and are too narrow for the noisiest rows. " +
        "Use the robust standard errors.";

    public static VarianceChoice For(Decision decision, Design design, Workload workload)
    {
        if (!decision.FindsChange) return new(VarianceCandidate.Constant, design, null, Unchanging);

        int columns = ColumnCount(design);
        double work = design.N * (Math.Pow(columns, 2) + RowOverhead);
        List<VarianceCandidate> candidates = CandidatesFor(decision);
        if (work * candidates.Count <= MostToCompare) return Best(design, decision, candidates, workload);

        string slow = $"would take long on {Wording.Count(design.N, "row")} with {Wording.Count(columns, "column")}";
        if (work > MostToFit)
        {
            string unfitted = $"A fit of the variance {slow}, and was left out. {Unmodelled}";
            return new(VarianceCandidate.Constant, design, null, unfitted);
        }
        VarianceCandidate tested = new(design.Function, design.UsesFittedValues ? null : design.VarianceTerms);
        string uncompared =
            $"A comparison of {candidates.Count} models {slow}, and was left out. " +
            $"This page goes by {tested.Description}, which may not be the best.";
        return new(tested, design, null, uncompared);
    }

    private static VarianceChoice Best(
        Design design, Decision decision, List<VarianceCandidate> candidates, Workload workload)
    {
        VarianceRanking ranking = new(design, decision.Test.Judgement, candidates, workload);
        string explanation = ranking.Chosen.IsConstant ? $"{ranking.Finding} {Unmodelled}" : ranking.Finding;
        return new(ranking.Chosen, ranking.Chosen.ApplyTo(design), ranking, explanation);
    }

    /// <summary>Those of Compare-VarianceModel, and the order of the rows if the test ran along it.</summary>
    private static List<VarianceCandidate> CandidatesFor(Decision decision)
    {
        ModelData data = decision.Frame.Data;
        List<VarianceCandidate> candidates = VarianceCandidate.For(data, only: null, decision.Test.Judgement);
        if (decision.Test.Judgement.Direction == Direction.Order && data.Model.OrderBy is { IsPlain: true } order)
        {
            candidates.Add(new(new(), [new([order])]));
        }
        return candidates;
    }

    /// <summary>Of the mean or of the variance, whichever has more.</summary>
    private static int ColumnCount(Design design)
    {
        try
        {
            return Math.Max(design.K, design.P + 1);
        }
        catch (HetTestException)
        {
            // The candidates that meet the same fault in the variance predictors are named with it.
            return design.K;
        }
    }
}
