using HetTest.Core.Analyses.FoundModels;
using HetTest.Core.Diagnostics;
using HetTest.Core.Modelling;
using HetTest.Core.Search.Models;

namespace HetTest.Core.Analyses.Reports;

/// <summary>All that a report says.</summary>
/// <param name="Groups">In the order of the data.</param>
/// <param name="Ranked">The same, the most notable first.</param>
internal sealed record ReportOutcome(
    ModelData Data,
    TestPlan Plan,
    double Alpha,
    IReadOnlyList<GroupReport> Groups,
    IReadOnlyList<GroupReport> Ranked)
{
    /// <summary>So many groups can be told in full on the first screen.</summary>
    public const int MostTold = 5;

    /// <summary>Those of the first of the featured groups.</summary>
    public IReadOnlyList<GroupDetail> Details { get; init; } = [];

    /// <summary>Those that stand out. If most have an uneven spread, that is no news beside a change in time.</summary>
    public List<GroupReport> Featured
    {
        get
        {
            List<GroupReport> changed = [.. Ranked.Where(each => IsGrouped ? each.Changes.Count > 0 : each.HasAnswer)];
            List<GroupReport> inTime = changed.FindAll(group => group.Steps.Any());
            return changed.Count > Math.Max(MostTold, Groups.Count / 2) && inTime.Count > 0 ? inTime : changed;
        }
    }

    public bool IsGrouped => Data.Request.GroupBy.Count > 0;

    public string Sought => Groups.Any(group => group.Fit is not null) ? "level or spread" : "spread";

    /// <summary>With groups, even the reasons why none could be tested are worth a page.</summary>
    public bool HasContent => IsGrouped || Groups[0].HasAnswer;
}

/// <summary>What the tests say of one group, and with -OrderBy what the search finds.</summary>
/// <param name="Search">Null without -OrderBy.</param>
internal sealed record GroupReport(
    Frame Frame,
    GroupResults<Decision> Tests,
    GroupResults<FitOutcome>? Search,
    double Alpha)
{
    public Decision? Decision { get; } = Tests.Results.FirstOrDefault();

    public FitOutcome? Fit { get; } = Search?.Results.FirstOrDefault();

    public bool HasAnswer => Decision is not null || Fit is not null;

    public IReadOnlyList<int> OutlierRows => Fit?.OutlierRows ?? Decision?.Test.Judgement.OutlierRows ?? [];

    /// <summary>Why there is no verdict, or no search for steps; null if nothing failed.</summary>
    public HetTestException? Error =>
        (Decision is null ? Tests.Errors.FirstOrDefault() : null) ?? Search?.Errors.FirstOrDefault();

    /// <summary>None unless one stands out among the groups. Then all are told, since one may undo another.</summary>
    public IEnumerable<FoundStep> Steps => AllSteps.Any(step => step.AdjustedPValue <= Alpha) ? AllSteps : [];

    /// <summary>Whether the spread changes along the variance predictors, allowing for the other groups.</summary>
    public bool IsUneven => Decision is { FindsChange: true } && Decision.AdjustedPValue <= Alpha;

    /// <summary>Those in time first, in their order.</summary>
    public List<Change> Changes => field ??=
    [
        .. Steps.Select(step => Change.Of(step, Frame.Data)),
        .. IsUneven ? [Change.Of(Decision!)] : Array.Empty<Change>(),
    ];

    /// <summary>The least, adjusted for the number of groups. A change in time that stands out gives its own.</summary>
    public double PValue =>
        AllSteps.Select(step => step.AdjustedPValue).Append(Steps.Any() ? 1 : Decision?.AdjustedPValue ?? 1).Min();

    private IEnumerable<FoundStep> AllSteps => Fit?.Search!.Steps ?? [];
}

/// <summary>What Find-RegressionModel and Measure-Spread give for a group that is plotted.</summary>
/// <param name="Errors">Why either is missing.</param>
internal sealed record GroupDetail(
    GroupReport Group,
    FitOutcome? Fit,
    SpreadOutcome? Spread,
    IReadOnlyList<HetTestException> Errors);

/// <summary>Runs the analyses of three cmdlets, and ranks the groups by their results.</summary>
internal sealed class ReportAnalysis(ModelData data, TestPlan plan, double alpha, Workload workload)
{
    private const int PlotsForGroup = 3;

    private readonly ModelSearchAnalysis search = new(plan.Function, SearchParts.All, plan.ModelCall!);

    public ReportOutcome Run(int plotLimit)
    {
        GroupResults<Decision>[] tests = Groups.Analyse<Decision>(data, workload, (frame, results, share) =>
            new Decider(plan.DesignFor(frame, share), plan, alpha, share).AddTo(results));
        Adjust(tests);
        GroupResults<FitOutcome>[]? fits = data.Model.OrderBy is null ? null : search.Run(data, workload);
        List<GroupReport> groups =
            [.. data.Frames.Select((frame, i) => new GroupReport(frame, tests[i], fits?[i], alpha))];
        foreach (GroupReport group in groups)
        {
            // The search was all that there was to do.
            if (group.Tests.Items.Count == 0 && group.Error is { } error) group.Tests.Fail(error);
        }

        ReportOutcome report = new(data, plan, alpha, groups, Rank(groups));
        List<GroupReport> shown = [.. report.Featured.Take((plotLimit - 1) / PlotsForGroup + 1)];
        var details = new GroupDetail[shown.Count];
        workload.ForEach("Fitting", shown.Count, () => i => details[i] = Detail(shown[i], workload.Share(shown.Count)));
        return report with { Details = details };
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

    /// <summary>
    /// A change in time is news, so it comes before a spread that may always have been uneven. Outliers come next: they
    /// may be a change that is too recent to be a step.
    /// </summary>
    private static List<GroupReport> Rank(List<GroupReport> groups) =>
    [
        .. groups
            .OrderByDescending(group => group.Steps.Any())
            .ThenByDescending(group => group.Changes.Count > 0)
            .ThenByDescending(group => group.HasAnswer)
            .ThenByDescending(group => group.Changes.Count > 0 ? 0 : group.OutlierRows.Count)
            .ThenBy(group => group.PValue),
    ];

    private GroupDetail Detail(GroupReport group, Workload share)
    {
        List<HetTestException> errors = [.. group.Search?.Errors ?? []];
        T? Try<T>(Func<T> analyse)
            where T : class
        {
            try
            {
                return analyse();
            }
            catch (HetTestException error)
            {
                errors.Add(error);
                return null;
            }
        }

        FitOutcome? fit = group.Search is null ? Try(() => search.Find(group.Frame, share)) : group.Fit;
        bool hasTerms = plan.UsesFittedValues || (data.Formula.VarianceTerms ?? data.Formula.Terms).Count > 0;
        SpreadOutcome? spread = hasTerms
            ? Try(() => SpreadAnalysis.Of(plan.DesignFor(group.Frame, share), Spread.UsualLevel, share))
            : null;
        return new(group, fit, spread, errors);
    }
}
