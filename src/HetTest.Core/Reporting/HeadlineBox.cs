using HetTest.Core.Analyses.Reports;
using HetTest.Core.Diagnostics;
using static HetTest.Core.Reporting.Html;

namespace HetTest.Core.Reporting;

/// <summary>A verdict in a coloured box.</summary>
internal static class HeadlineBox
{
    /// <param name="figures">The p-values behind it.</param>
    public static Html Render(Headline headline, string? figures = null)
    {
        Html word = headline.Verdict is { } verdict ? Join(Element("b", $"{verdict}"), " ") : "";
        return Element(
            $"div class=\"verdict {Style(headline.Verdict)}\"",
            Element("p class=\"answer\"", word, Element("strong", headline.Statement)),
            figures is null ? "" : Note(figures),
            Join(headline.Reasons.Select(reason => Element("p", WithParameters(reason)))),
            Element("p", WithParameters($"What to do next: {headline.Advice}")));
    }

    private static string Style(Verdict? verdict) => verdict switch
    {
        Verdict.Heteroskedastic => "alert",
        Verdict.NoEvidence => "calm",
        _ => "doubt",
    };
}
