using HetTest.Core.Diagnostics;
using HetTest.Core.Search.Spreads;

namespace HetTest.Core.Analyses.Reports;

/// <summary>The first screen of a report, in words.</summary>
/// <param name="Verdict">Heteroskedastic for any change, and Inconclusive where there is no answer.</param>
/// <param name="Statement">The answer, in a sentence or two.</param>
/// <param name="Advice">What to do next.</param>
internal sealed record Headline(Verdict Verdict, string Statement, string Advice)
{
    private const int ManyLevels = 10;

    private const string OnUnevenSpread =
        "Where the spread is uneven, limits of one width and classical standard errors mislead. " +
        "Take limits from Find-RegressionModel, and robust standard errors from Get-RegressionFit.";

    /// <summary>The groups whose changes are told in full.</summary>
    public IReadOnlyList<GroupReport> Told { get; init; } = [];

    /// <summary>What else must be known at once.</summary>
    public IReadOnlyList<string> Remarks { get; init; } = [];

    public static Headline Of(ReportOutcome report) => report.IsGrouped ? OfGroups(report) : OfAllRows(report);

    private static Headline OfAllRows(ReportOutcome report)
    {
        GroupReport rows = report.Groups[0];
        TestOutcome? test = rows.Decision?.Test;
        IReadOnlyList<int> outliers = report.Details[0].Fit?.OutlierRows ?? rows.OutlierRows;
        List<string> remarks = outliers.Count > 0 ? [new Outliers(outliers).Text] : [];
        if (rows.Changes.Count > 0)
        {
            remarks.InsertRange(0, ClearLevels(report).Take(2));
            remarks.InsertRange(0, rows.Changes.Skip(1).Select(change => change.Sentence));
            return new(Verdict.Heteroskedastic, rows.Changes[0].Sentence, AdviceOn([rows])) { Remarks = remarks };
        }
        if (test is { CannotStandOut: true }) return TooFewReplicates(test, "to show a change");

        CurvedMean? curve = test?.Judgement.Caveats.OfType<CurvedMean>().FirstOrDefault();
        if (curve is { LacksFit: true }) return new(Verdict.Inconclusive, "There is no verdict.", curve.Text);
        string advice = curve is null ? NoAction(report) : "The mean is curved: take limits from Find-RegressionModel.";
        return new(Verdict.NoEvidence, $"No change of {report.Sought} was found.", advice) { Remarks = remarks };
    }

    private static Headline OfGroups(ReportOutcome report)
    {
        List<GroupReport> answered = [.. report.Ranked.Where(group => group.HasAnswer)];
        if (answered.Count == 0) return new(Verdict.Inconclusive, "No group could be tested.", "See the reasons.");

        Headline headline = report.Featured.Count > 0 ? OfChanged(report, answered) : OfUnchanged(report, answered);
        int failed = report.Groups.Count(group => group.Error is not null);
        string failures = $"{Wording.Count(failed, "group")} could not be analysed in full; the reasons are below.";
        return failed == 0 ? headline : headline with { Remarks = [.. headline.Remarks, failures] };
    }

    private static Headline OfChanged(ReportOutcome report, List<GroupReport> groups)
    {
        const int MostTold = ReportOutcome.MostTold;
        List<GroupReport> featured = report.Featured;
        string? Sentence(string subject, List<GroupReport> some)
        {
            if (some.Count == 0) return null;
            string names = Wording.List(some, group => Wording.Quote(group.Frame.Group!), MostTold);
            bool areNamed = some.Count <= MostTold || featured.Contains(some[^1]);
            string share = $"{Wording.Count(some.Count)} of {Wording.Count(groups.Count, "group")}";
            return areNamed ? $"{subject} in {share}: {names}." : $"{subject} in {share}.";
        }

        string? inTime = Sentence("Something changed over time", groups.FindAll(group => group.Steps.Any()));
        string? uneven = Sentence("The spread is uneven", groups.FindAll(group => group.IsUneven));
        return new(Verdict.Heteroskedastic, inTime ?? uneven!, AdviceOn(groups))
        {
            Told = [.. featured.Take(MostTold)],
            Remarks = inTime is not null && uneven is not null ? [uneven] : [],
        };
    }

    private static Headline OfUnchanged(ReportOutcome report, List<GroupReport> groups)
    {
        string all = Wording.Count(groups.Count, "group");
        List<Decision> decisions = [.. groups.Select(group => group.Decision).OfType<Decision>()];
        if (decisions.Find(decision => decision.Test.CannotStandOut) is { } limited)
        {
            return TooFewReplicates(limited.Test, $"to stand out among {all}");
        }

        string statement = $"No change of {report.Sought} stands out in {all}.";
        Headline headline = new(Verdict.NoEvidence, statement, NoAction(report));
        int alone = decisions.Count(decision => decision.FindsChange);
        string chance =
            $"Taken alone, the spread seems uneven in {Wording.Count(alone, "group")}, where chance explains about " +
            $"{Wording.Count((long)Math.Ceiling(report.Alpha * decisions.Count))}. Many more than that mean a weak " +
            "change that they share, which a report without -GroupBy can show.";
        return alone == 0 ? headline : headline with { Remarks = [chance] };
    }

    /// <summary>One level among many hardly moves the overall ratio, which leaves out the most extreme rows.</summary>
    private static IEnumerable<string> ClearLevels(ReportOutcome report) =>
        from effect in report.Details[0].Spread?.Effects ?? []
        where effect.Term is CategoryTerm { Width: >= ManyLevels } && effect.AdjustedPValue <= report.Alpha
        orderby effect.Ratio.PValue
        select Wording.Capital(effect.Text);

    private static string NoAction(ReportOutcome report) => report.Data.Model.OrderBy is null
        ? "Nothing about the spread, though few rows can hide a real change. For changes in time, add -OrderBy."
        : "Nothing more, though few rows can hide a real change, and a step needs 8 rows on either side.";

    private static string AdviceOn(List<GroupReport> groups)
    {
        List<string> advice = [];
        if (groups[0].Steps.Any())
        {
            advice.Add("Find the cause. If the change is to stay, renew any limits set before it.");
        }
        if (groups.Exists(group => group.IsUneven)) advice.Add(OnUnevenSpread);
        return string.Join(" ", advice);
    }

    /// <summary>A simulated p-value has a floor, and a test that cannot get below it has not looked.</summary>
    /// <param name="aim">Such as "to show a change".</param>
    private static Headline TooFewReplicates(TestOutcome test, string aim) => new(
        Verdict.Inconclusive,
        $"There is no verdict: {Wording.Count(test.Simulation!.Replicates, "replicate")} cannot give a p-value " +
        $"small enough {aim}.",
        $"Run the report again with at least -Replicates {test.ReplicatesToStandOut}.");
}
