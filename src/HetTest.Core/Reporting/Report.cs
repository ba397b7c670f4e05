using System.Globalization;
using HetTest.Core.Analyses.Reports;
using HetTest.Core.Diagnostics;
using static HetTest.Core.Reporting.Html;

namespace HetTest.Core.Reporting;

/// <summary>A self-contained HTML page. Its size is bounded whatever the number of rows and groups.</summary>
internal sealed class Report(ReportOutcome outcome, int plotLimit)
{
    private const int MostReasons = 10;

    private static readonly Html Metadata = new(
        "<meta charset=\"utf-8\">\n<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n");

    /// <param name="call">The one that gives this report again.</param>
    /// <param name="warnings">What was said while the data was read.</param>
    public string Render(string? title, CommandLine call, IEnumerable<Notice> warnings)
    {
        title ??= $"Does the {outcome.Sought} of {outcome.Data.Formula.Response!.Name} change?";
        Html head = Element("head", Metadata, Element("title", title), Element("style", Style()));
        Html body = Element(
            "body",
            Element("h1", title),
            Source(),
            Join(warnings.Select(warning => Warning(warning.Text))),
            Answer(Headline.Of(outcome)),
            outcome.IsGrouped ? GroupTable.Render(outcome) : "",
            Join(outcome.Details.Select(Section)),
            Failures(),
            Element("h2", "How to reproduce this"),
            Provenance(),
            Join(Commands(call).Select(command => Element("pre", WithParameters(command)))));
        return "<!DOCTYPE html>\n" + Element("html lang=\"en\"", head, body).Markup;
    }

    private static Html Style()
    {
        using StreamReader style = new(typeof(Report).Assembly.GetManifestResourceStream("Report.css")!);
        return new(style.ReadToEnd());
    }

    private static Html Provenance()
    {
        string version = typeof(Report).Assembly.GetName().Version!.ToString(3);
        string time = DateTime.UtcNow.ToString("yyyy-MM-dd HH:mm", CultureInfo.InvariantCulture);
        return Note($"HetTest {version} wrote this on {time} UTC, by the first command. The others give its numbers.");
    }

    private Html Source()
    {
        string rows = Wording.Count(outcome.Data.RowCount, "row");
        int dropped = outcome.Data.Frames.Sum(frame => frame.DroppedCount);
        string groups = outcome.IsGrouped ? $", by {string.Join(", ", outcome.Data.Request.GroupBy)}" : "";
        string order = outcome.Data.Model.OrderBy is { } time ? $", along {time.Name}" : "";
        return Note(
            Element("code", outcome.Data.FormulaText),
            $"{groups}{order}. {rows} used; {Wording.Count(dropped)} dropped. Figures in brackets are 95% limits.");
    }

    private Html Answer(Headline headline)
    {
        Html Told(GroupReport group) => Element(
            "li",
            Element("strong", GroupTable.Link(group, outcome), ": "),
            string.Join(" ", group.Changes.Take(3).Select(change => change.Sentence)));
        string tone = headline.Verdict switch
        {
            Verdict.Heteroskedastic => "alert",
            Verdict.NoEvidence => "calm",
            _ => "doubt",
        };
        return Element(
            $"div class=\"verdict {tone}\"",
            Element("p class=\"answer\"", headline.Statement),
            headline.Told.Count > 0 ? Element("ul", headline.Told.Select(Told)) : "",
            Join(headline.Remarks.Select(remark => Element("p", WithParameters(remark)))),
            Element("p", Element("strong", "What to do next: "), WithParameters(headline.Advice)));
    }

    /// <summary>The groups share the plots evenly, and the first get what is left over.</summary>
    private Html Section(GroupDetail detail, int rank)
    {
        int plots = plotLimit / outcome.Details.Count + (rank < plotLimit % outcome.Details.Count ? 1 : 0);
        return new GroupSection(detail, rank).Render(plots);
    }

    /// <summary>Groups that failed for the same reason share a paragraph.</summary>
    private Html Failures()
    {
        var reasons = outcome.Groups
            .Where(group => outcome.IsGrouped && group.Error is not null)
            .GroupBy(group => group.Error!.Message, group => group.Frame.Group!)
            .ToList();
        if (reasons.Count == 0) return "";
        Html Paragraph(IGrouping<string, string> groups) =>
            Element("p class=\"failure\"", Element("strong", $"{Wording.List(groups)}: "), WithParameters(groups.Key));
        int others = reasons.Skip(MostReasons).Sum(groups => groups.Count());
        return Join(
            Element("h2", "What could not be analysed"),
            Join(reasons.Take(MostReasons).Select(Paragraph)),
            others > 0 ? Note($"The commands below give the reasons for {Wording.Count(others, "more group")}.") : "");
    }

    private IEnumerable<string> Commands(CommandLine call)
    {
        CommandLine model = outcome.Plan.ModelCall!;
        if (outcome.Data.Request.OrderBy is { } order) model = model.With("OrderBy", order);
        CommandLine spread = outcome.Plan.UsesFittedValues ? model.WithSwitch("FittedValues") : model;

        yield return $"{call}";
        if (outcome.Groups.Any(group => group.Decision is not null))
        {
            yield return $"{call.For("Test-Heteroskedasticity").Without("OutputPath", "Title", "PlotLimit")}";
        }
        if (outcome.Details.Any(detail => detail.Spread is not null)) yield return $"{spread.For("Measure-Spread")}";
        yield return $"{model.For("Find-RegressionModel")}";
    }
}
