using System.Globalization;
using HetTest.Core.Analyses;
using HetTest.Core.Analyses.Reports;
using HetTest.Core.Modelling.Formulas;
using static HetTest.Core.Reporting.Html;

namespace HetTest.Core.Reporting;

/// <summary>A self-contained HTML page. Its size is bounded whatever the number of rows and groups.</summary>
internal sealed class Report(ReportOutcome outcome)
{
    private static readonly Html Metadata = new(
        "<meta charset=\"utf-8\">\n<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n");

    private Formula Formula => outcome.Data.Formula;

    private TestPlan Plan => outcome.Plan;

    /// <param name="command">The call that gives this report again.</param>
    /// <param name="warnings">What was said while the data was read.</param>
    public string Render(string? title, string command, IEnumerable<Notice> warnings)
    {
        title ??= $"Is the error variance of {Formula.Response!.Name} constant?";
        Html head = Element("head", Metadata, Element("title", title), Element("style", Style()));
        Html body = Element(
            "body",
            Element("h1", title),
            Model(),
            Join(warnings.Select(Warning)),
            outcome.IsGrouped ? Grouped() : new GroupSection(outcome, rank: 0).Render(),
            Element("h2", "How to reproduce this"),
            Element("pre", command),
            Provenance());
        return "<!DOCTYPE html>\n" + Element("html lang=\"en\"", head, body).Markup;
    }

    private static Html Style()
    {
        using StreamReader style = new(typeof(Report).Assembly.GetManifestResourceStream("Report.css")!);
        return new(style.ReadToEnd());
    }

    private static Html Warning(Notice warning) =>
        Element("p class=\"warning\"", Element("strong", "Warning: "), WithParameters(warning.Text));

    private Html Model()
    {
        string model = outcome.Data.FormulaText;
        string variance = Plan.UsesFittedValues ? ", with the variance tested against the fitted values" : "";
        return Note("Model ", Element("code", model), $"{variance}, at the {Formats.Percent(outcome.Alpha)} level.");
    }

    private Html Grouped()
    {
        string columns = string.Join(", ", outcome.Data.Request.GroupBy);
        Html Section(GroupDetail detail, int rank) => Element(
            $"section id=\"{GroupOverview.Anchor(rank)}\"",
            Element("h2", $"{columns}: {Formats.Short(detail.Decision.Frame.Group)}"),
            new GroupSection(outcome, rank).Render());
        return Join(
            HeadlineBox.Render(outcome.Headline),
            new GroupOverview(outcome).Render(),
            UntestedGroups.Render([.. outcome.Untested]),
            Join(outcome.Details.Select(Section)));
    }

    private Html Provenance()
    {
        string seed = Plan.Simulates ? $"Seed {Plan.PValues.Seed}. " : "";
        string version = typeof(Report).Assembly.GetName().Version!.ToString(3);
        string time = DateTime.UtcNow.ToString("yyyy-MM-dd HH:mm", CultureInfo.InvariantCulture);
        return Note($"{seed}Written by HetTest {version} on {time} UTC.");
    }
}
