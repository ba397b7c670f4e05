using System.Globalization;
using HetTest.Core.Analyses;
using HetTest.Core.Calibration;
using HetTest.Core.Input;
using HetTest.Core.Methods;
using HetTest.Core.Modelling;
using HetTest.Core.Modelling.Formulas;
using static HetTest.Core.Reporting.Html;

namespace HetTest.Core.Reporting;

/// <summary>A self-contained HTML page on the tests of one table. Its size is bounded whatever the number of rows and groups.</summary>
/// <param name="findings">One for each of the table's groups.</param>
internal sealed class Report(ModelData data, TestPlan plan, double alpha, GroupResults<TestOutcome>[] findings, Workload workload)
{
    private const int MostDetailed = 6, MostListed = 10_000, MostReasons = 500, PointBudget = 9_000;

    private string Response => data.Formula.Response!.Name;

    /// <param name="command">The call that gives this report again.</param>
    /// <param name="warnings">What was said while the data was read.</param>
    public string Render(string? title, string command, IEnumerable<Notice> warnings)
    {
        title ??= $"Is the error variance of {Response} constant?";
        string model = $"{Response} ~ {Terms(data.Formula.Terms)}{(data.Formula.HasIntercept ? "" : " - 1")}";
        string variance = plan.UsesFittedValues ? "the fitted values" : Terms(data.Formula.VarianceTerms ?? data.Formula.Terms);
        string version = typeof(Report).Assembly.GetName().Version!.ToString(3), time = DateTime.UtcNow.ToString("yyyy-MM-dd HH:mm", CultureInfo.InvariantCulture);
        Html body = Join(
            Element("h1", title),
            Element("p class=\"note\"", "Model ", Element("code", model), $"; variance tested against {variance}, at the {Percent(alpha)} level."),
            Join(warnings.Select(warning => Element("p class=\"warning\"", Element("strong", "Warning: "), warning.Text))),
            data.Request.GroupBy.Count == 0 ? Single() : Grouped(),
            Element("h2", "How to reproduce this"),
            Element("pre", command),
            Element("p class=\"note\"", $"Seed {plan.PValues.Seed}{(plan.Simulates ? "" : " (not used: nothing was simulated)")}. Written by HetTest {version} on {time} UTC."));
        using StreamReader style = new(typeof(Report).Assembly.GetManifestResourceStream("Report.css")!);
        return "<!DOCTYPE html>\n" + Element("html lang=\"en\"",
            Element("head", new Html("<meta charset=\"utf-8\">\n<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"),
                Element("title", title), Element("style", new Html(style.ReadToEnd()))),
            Element("body", body)).Markup;
    }

    private static string Terms(IReadOnlyList<Term> terms) => terms.Count == 0 ? "1" : string.Join(" + ", terms.Select(term => string.Join(":", term.Variables.Select(variable => variable.Name))));

    private static string Short(string? name) => name!.Length > 60 ? $"{name.Substring(0, 59)}…" : name;

    /// <summary>One test gives the verdict, lest the report pick the most alarming of many: the default one if it was run, or else the first.</summary>
    private TestOutcome? Deciding(GroupResults<TestOutcome> group)
    {
        string method = plan.Methods.Any(m => m.Name == Catalogue.Default) ? Catalogue.Default : plan.Methods[0].Name;
        return group.Results.FirstOrDefault(test => test.Method == method)
            ?? group.Results.FirstOrDefault(test => test.Method == Catalogue.Robust) ?? group.Results.FirstOrDefault();
    }

    private Html Single()
    {
        TestOutcome test = Deciding(findings[0])!;
        return Join(GroupSection.Verdict(test, Response),
            plan.Methods.Count > 1 ? Element("p class=\"note\"", $"The verdict is that of {test.Method}. Among many tests, one or two may disagree by chance.") : "",
            new GroupSection(plan.DesignFor(data.Frames[0]), findings[0], "h2", workload).Render(0, PointBudget));
    }

    private Html Grouped()
    {
        List<(int Index, TestOutcome Test)> tested = [.. findings.Select((group, index) => (index, Test: Deciding(group)!)).Where(group => group.Test is not null).OrderBy(group => group.Test.PValue)];
        double[] adjusted = Holm.Adjust(tested.ConvertAll(group => group.Test.PValue));
        int detailed = Math.Min(MostDetailed, tested.Count);
        return Join(
            Summary(tested.ConvertAll(group => group.Test), adjusted),
            tested.Count == 0 ? "" : Overview(tested.ConvertAll(group => group.Test), adjusted),
            Failures([.. findings.Where(group => !group.Results.Any())]),
            Join(tested.Take(detailed).Select((group, rank) => Element($"section id=\"group{rank + 1}\"",
                Element("h2", $"{string.Join(", ", data.Request.GroupBy)}: {Short(group.Test.Rows.Group)}"),
                GroupSection.Verdict(group.Test, Response, adjusted[rank]),
                new GroupSection(plan.DesignFor(data.Frames[group.Index]), findings[group.Index], "h3", workload).Render(rank, PointBudget / detailed)))));
    }

    private Html Summary(List<TestOutcome> tests, double[] adjusted)
    {
        int changing = adjusted.Count(p => p <= alpha);
        string groups = Wording.Count(tests.Count, "group"), failed = tests.Count < findings.Length ? $" {Wording.Count(findings.Length - tests.Count)} more could not be tested." : "";
        if (tests.Count == 0) return GroupSection.Box("alert", "No group could be tested.", "Read the reasons below.");

        // A simulated p-value has a floor, which the adjustment multiplies.
        if (tests[0].Simulation is { } run && tests.Count / (run.Replicates + 1.0) > alpha)
        {
            return GroupSection.Box("alert", $"There is no verdict: {Wording.Count(run.Replicates, "replicate")} cannot give a p-value small enough to stand out among {groups}.{failed}",
                $"Run the report again with at least -Replicates {Math.Ceiling(2 * tests.Count / alpha).ToString(CultureInfo.InvariantCulture)}, or with asymptotic p-values.");
        }
        return changing == 0
            ? GroupSection.Box("calm", $"There is no evidence that the variance of the errors in {Response} changes in any of the {groups} tested.{failed}",
                "The classical standard errors can be used. A test on few rows can miss a real change; robust standard errors hold either way.")
            : GroupSection.Box("alert", $"The variance of the errors in {Response} is not constant in {Wording.Count(changing)} of the {groups} tested.{failed}",
                "For the groups marked below, use robust standard errors or weighted estimates instead of the classical ones.");
    }

    private Html Overview(List<TestOutcome> tests, double[] adjusted) => Join(
        Element("h2", "Overview"),
        Element("p class=\"note\"",
            $"Tested by {string.Join(" or ", tests.Select(test => test.Method).Distinct())}. Holm's adjustment allows for testing many groups at once; the verdicts follow the adjusted p-values. " +
            $"{Wording.Count(tests.Sum(test => (long)test.Rows.Count), "row")} used, {Wording.Count(data.Frames.Sum(frame => (long)frame.DroppedCount))} dropped for a missing cell." +
            (tests.Count > MostListed ? $" The {Wording.Count(MostListed)} smallest p-values are listed." : "") +
            (tests.Count > MostDetailed ? $" The first {MostDetailed} groups are shown in detail; for another, run the report on its rows alone." : "")),
        Table("figures", [string.Join(", ", data.Request.GroupBy), "Rows", "p-value", "Holm-adjusted", "Variance"], tests.Take(MostListed).Select((test, rank) => new Html[]
        {
            rank < MostDetailed ? Element($"a href=\"#group{rank + 1}\"", Short(test.Rows.Group)) : Short(test.Rows.Group),
            Wording.Count(test.Rows.Count) + (test.Rows.DroppedCount > 0 ? $" ({Wording.Count(test.Rows.DroppedCount)} dropped)" : ""),
            PValue(test.PValue),
            PValue(adjusted[rank]),
            adjusted[rank] > alpha ? "No evidence of change" : Element("strong", test.Verdict == Analyses.Verdicts.Verdict.Inconclusive ? "Not constant, or outliers" : "Not constant"),
        })));

    /// <summary>Groups that failed for the same reason share a row.</summary>
    private static Html Failures(List<GroupResults<TestOutcome>> failed)
    {
        if (failed.Count == 0) return "";
        var reasons = failed.Take(MostListed).GroupBy(group => group.Errors.FirstOrDefault()?.Message ?? "No method applies to this group.").ToList();
        var shown = reasons.Take(MostReasons).Select(reason => (Reason: reason.Key, Groups: reason.AsEnumerable()))
            .Concat(reasons.Skip(MostReasons).SelectMany(reason => reason).GroupBy(group => group.Errors.FirstOrDefault()?.Id).Select(kind => (Reason: $"{kind.Key}, as above.", Groups: kind.AsEnumerable())));
        return Join(Element("h2", "Groups that could not be tested"),
            Table("reasons", ["Group", "Reason"], shown.Select(row => new Html[] { string.Join("; ", row.Groups.Select(group => Short(group.Group))), row.Reason })),
            failed.Count > MostListed ? Element("p class=\"note\"", $"The first {Wording.Count(MostListed)} of {Wording.Count(failed.Count)} are listed.") : "");
    }
}
