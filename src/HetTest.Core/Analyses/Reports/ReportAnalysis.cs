using HetTest.Core.Diagnostics;
using HetTest.Core.Modelling;

namespace HetTest.Core.Analyses.Reports;

/// <summary>All that a report says.</summary>
/// <param name="Groups">In the order of the data, with their errors and warnings.</param>
/// <param name="Ranked">The groups that have a verdict, the most notable first.</param>
/// <param name="Details">Those of the first few of the ranked groups.</param>
internal sealed record ReportOutcome(
    ModelData Data,
    TestPlan Plan,
    double Alpha,
    GroupResults<Decision>[] Groups,
    IReadOnlyList<Decision> Ranked,
    IReadOnlyList<GroupDetail> Details)
{
    public bool IsGrouped => Data.Request.GroupBy.Count > 0;

    /// <summary>With groups, even the reasons why none could be tested are worth a page.</summary>
    public bool HasContent => IsGrouped || Ranked.Count > 0;

    public IEnumerable<GroupResults<Decision>> Untested => Groups.Where(group => !group.Results.Any());

    public Headline Headline => IsGrouped ? new GroupTally(this).Summarize() : Headline.Of(Ranked[0]);
}

/// <summary>Gives each group its verdict, ranks the groups, and fits the first few.</summary>
internal static class ReportAnalysis
{
    private const int MostDetailed = 6;

    // Up to this many groups, a design costs more to make again than to keep.
    private const int MostDesignsKept = 100;

    public static ReportOutcome Run(ModelData data, TestPlan plan, double alpha, Workload workload)
    {
        Dictionary<Frame, Lazy<Design>> kept = data.Frames
            .Take(MostDesignsKept)
            .ToDictionary(frame => frame, frame => new Lazy<Design>(() => plan.DesignFor(frame)));
        Design DesignOf(Frame frame) => kept.TryGetValue(frame, out var design) ? design.Value : plan.DesignFor(frame);

        GroupResults<Decision>[] groups = Groups.Analyse<Decision>(data, workload, (frame, results, share) =>
            new Decider(DesignOf(frame), plan, alpha, share).AddTo(results));
        Adjust(groups);
        List<Decision> ranked = Rank(groups.SelectMany(group => group.Results));

        var details = new GroupDetail[Math.Min(MostDetailed, ranked.Count)];
        workload.ForEach("Fitting", details.Length, () => rank =>
        {
            Decision decision = ranked[rank];
            Workload share = workload.Share(details.Length);
            details[rank] = new(decision, DesignOf(decision.Frame), plan.ModelCall!, share);
        });
        return new(data, plan, alpha, groups, ranked, details);
    }

    /// <summary>Across the deciding tests, whatever their methods.</summary>
    private static void Adjust(GroupResults<Decision>[] groups)
    {
        List<TestOutcome> tests = [.. groups.SelectMany(group => group.Results).Select(decision => decision.Test)];
        if (tests.Count < 2) return;
        Queue<Adjustment> adjustments = new(Adjustment.Across(tests));
        foreach (GroupResults<Decision> group in groups)
        {
            group.Revise(decision => decision with { Test = decision.Test with { Adjusted = adjustments.Dequeue() } });
            if (group.Results.FirstOrDefault()?.Test is { CannotStandOut: true } test)
            {
                group.Log.Warn(new TooFewReplicatesForGroups(tests.Count, test.ReplicatesToStandOut));
            }
        }
    }

    private static List<Decision> Rank(IEnumerable<Decision> decisions) =>
    [
        .. decisions
            .OrderByDescending(decision => decision.Test.StandsOut)
            .ThenByDescending(decision => decision.FindsChange)
            .ThenBy(decision => decision.Test.Verdict == Verdict.NoEvidence)
            .ThenBy(decision => decision.Test.PValue),
    ];
}
