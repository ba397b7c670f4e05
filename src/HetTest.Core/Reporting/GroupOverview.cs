using HetTest.Core.Analyses;
using HetTest.Core.Analyses.Reports;
using HetTest.Core.Diagnostics;
using static HetTest.Core.Reporting.Html;

namespace HetTest.Core.Reporting;

/// <summary>Every group's verdict: the first in a table, and the others by name.</summary>
internal sealed class GroupOverview(ReportOutcome outcome)
{
    private const int MostInTable = 500;
    private const int TableBytes = 100_000;
    private const int NameBytes = 160_000;

    public static string Anchor(int rank) => $"group{rank + 1}";

    public Html Render()
    {
        if (outcome.Ranked.Count == 0) return "";
        string columns = string.Join(", ", outcome.Data.Request.GroupBy);
        List<Html> rows = Within(TableBytes, outcome.Ranked.Take(MostInTable).Select(RowOf));
        return Join(
            Element("h2", "Overview"),
            Note(string.Join(" ", Explanation())),
            Table("figures overview", [columns, "Rows", "p-value", "Adjusted", "Verdict", "Stands out"], rows),
            Others([.. outcome.Ranked.Skip(rows.Count).Select(decision => decision.Test)]));
    }

    private static Html Others(List<TestOutcome> tests)
    {
        if (tests.Count == 0) return "";
        var kinds = tests.GroupBy(test => $"{test.Verdict}{(test.StandsOut ? ", standing out" : "")}").ToList();
        int bytesLeft = NameBytes;
        List<Html> lists = [];
        foreach (IGrouping<string, TestOutcome> kind in kinds)
        {
            List<string?> names = [.. kind.Select(test => test.Rows.Group)];
            Html list = GroupNames.List(names, ref bytesLeft);
            Html summary = Element("summary", $"{Wording.Count(names.Count, "more group")}: {kind.Key}");
            lists.Add(Element("details", summary, Note(list)));
        }
        return Join(lists);
    }

    private static Html StandsOut(TestOutcome test)
    {
        if (test.StandsOut) return Element("strong", "Yes");
        return test.CannotStandOut ? "Cannot" : "No";
    }

    private static Html VerdictOf(Decision decision)
    {
        TestOutcome test = decision.Test;
        if (test.Verdict == Verdict.Inconclusive)
        {
            return Join($"{test.Verdict}", Below(decision.FindsChange ? "Auto: changes" : "Auto: no change"));
        }
        return decision.StandIn is null ? $"{test.Verdict}" : Join($"{test.Verdict}", Below($"by {test.Method}"));
    }

    private IEnumerable<string> Explanation()
    {
        string methods = string.Join(" or ", outcome.Ranked.Select(decision => decision.Test.Method).Distinct());
        yield return
            $"Tested by {methods}. The p-value and the verdict are those of each group alone. A group stands out if " +
            "it is still Heteroskedastic after Holm's adjustment for the number of groups.";

        long used = outcome.Ranked.Sum(decision => (long)decision.Frame.Count);
        long dropped = outcome.Data.Frames.Sum(frame => (long)frame.DroppedCount);
        yield return $"{Wording.Count(used, "row")} used; {Wording.Count(dropped)} dropped.";
        if (outcome.Ranked.Count == outcome.Details.Count) yield break;
        yield return
            $"The first {outcome.Details.Count} groups are shown in detail; for another, run the report on its rows.";
    }

    private Html RowOf(Decision decision, int rank)
    {
        TestOutcome test = decision.Test;
        Html name = Formats.Short(test.Rows.Group);
        int dropped = test.Rows.DroppedCount;
        return Row(
            rank < outcome.Details.Count ? Element($"a href=\"#{Anchor(rank)}\"", name) : name,
            Join(Wording.Count(test.Rows.Count), dropped > 0 ? Below($"{Wording.Count(dropped)} dropped") : ""),
            Formats.PValue(test.PValue),
            Formats.PValue(test.Adjusted.PValue),
            VerdictOf(decision),
            StandsOut(test));
    }
}
