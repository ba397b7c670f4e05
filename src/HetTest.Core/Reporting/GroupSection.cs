using HetTest.Core.Analyses;
using HetTest.Core.Analyses.Reports;
using HetTest.Core.Diagnostics;
using HetTest.Core.Reporting.Plots;
using static HetTest.Core.Reporting.Html;

namespace HetTest.Core.Reporting;

/// <summary>The plots and findings of one group, or of all the rows if there are no groups.</summary>
/// <param name="rank">The group's place among those that have a section.</param>
internal sealed class GroupSection(GroupDetail detail, int rank)
{
    private GroupReport Group => detail.Group;

    public static string Anchor(int rank) => $"group{rank + 1}";

    public Html Render(int plotLimit)
    {
        GroupPlots plots = new(detail);
        Html Draw(Plot plot, int number) => new PlotDrawing(plot).Render($"{rank}-{number}");
        string others = $"For {Wording.Count(plots.Count - plotLimit, "more plot")}, raise -PlotLimit.";
        return Element(
            $"section id=\"{Anchor(rank)}\"",
            Group.Frame.Group is { } name ? Heading(name) : "",
            Element("div class=\"plots\"", plots.First(plotLimit).Select(Draw)),
            plots.Count > plotLimit ? Note(others) : "",
            Join(detail.Errors.Select(error => Warning($"Some plots are missing. {error.Message}"))),
            detail.Fit is { } fit ? Model(fit) : "",
            Group.Decision is { } decision ? Tests(decision) : "");
    }

    private static Html Model(FitOutcome fit) => Join(
        Element("p", Element("strong", "The model. "), fit.Search!.Finding),
        Note(
            Element("code", fit.Rows.Formula),
            Join(fit.Notes.OfType<SerialCorrelation>().Select(note => WithParameters($" {note.Text}")))));

    private Html Tests(Decision decision)
    {
        static string Result(TestOutcome test) => $"{test.Method}: {test.Verdict} ({Wording.PValue(test.PValue)}).";
        List<TestOutcome> others = [.. decision.Tests.Results.Where(test => test.Method != decision.Test.Method)];

        // The test knows nothing of a step, and takes its rows for outliers or heavy tails.
        IEnumerable<Notice> notes =
        [
            .. Group.Steps.Any() && decision.Test.Verdict == Verdict.NoEvidence ? [] : decision.Qualms,
            .. decision.Tests.Results.SelectMany(test => test.Notes).Except(Group.Frame.Data.DataWarnings),
            .. decision.Tests.Log.Warnings.Where(warning => warning is not InconclusiveVerdict),
            .. decision.StandIn?.Reason is null ? decision.Tests.Errors.Select(NotComputed) : [],
        ];
        Html Item(TestOutcome test) => Element("li", Result(test));
        return Join(
            Note(
                Element("strong", "The test, on the model as given. "),
                WithParameters($"{Result(decision.Test)} {Notice.Join(notes)}")),
            others.Count > 0 ? Note("Other tests, of which some will disagree by chance:") : "",
            others.Count > 0 ? Element("ul class=\"note tests\"", others.Select(Item)) : "");
    }

    private static Notice NotComputed(HetTestException error) => new($"Not computed: {error.Message}");

    private Html Heading(string name) => Join(
        Element("h2", $"{string.Join(", ", Group.Frame.Data.Request.GroupBy)}: {Short(name)}"),
        Element("p", string.Join(" ", Group.Changes.Select(change => change.Sentence))));
}
