using System.Text.RegularExpressions;
using HetTest.Core.Analyses.Reports;
using HetTest.Core.Diagnostics;
using static HetTest.Core.Reporting.Html;

namespace HetTest.Core.Reporting;

/// <summary>
/// A row for each group. It sorts without a script: each row carries its place under every heading, and the style
/// sheet orders the rows by the heading that is chosen.
/// </summary>
internal static class GroupTable
{
    private const int MostBytes = 500_000;

    // The style sheet prints no more.
    private const int MostPrinted = 60;

    private static readonly string[] Headings = ["Change", "By how much", "Since", "Rows", "Adjusted p"];

    public static Html Render(ReportOutcome outcome)
    {
        IReadOnlyList<GroupReport> groups = outcome.Ranked;
        int[][] places = [.. Orders(groups).Select(Places)];
        Html RowOf(GroupReport group, int rank)
        {
            string style = string.Join(";", places.Select((place, column) => $"--by{column}:{place[rank]}"));
            return Element($"tr style=\"{style}\"", Cells(group, outcome).Select(cell => Element("td", cell)));
        }
        List<Html> rows = Within(MostBytes, groups.Select(RowOf));
        Html head = Element("tr", Headings.Prepend(string.Join(", ", outcome.Data.Request.GroupBy)).Select(Heading));
        Html table = Element("table class=\"groups\"", Element("thead", head), Element("tbody", rows));
        string unlisted = $" The {Wording.Count(groups.Count - rows.Count)} least notable groups are not listed.";
        Html unprinted = Element("p class=\"printed\"", $"The file lists more than these {MostPrinted} groups.");
        return Join(
            Element("h2", "All groups"),
            Note(Legend(outcome), rows.Count < groups.Count ? unlisted : ""),
            Element("div class=\"scroll\"", table),
            rows.Count > MostPrinted ? unprinted : "");
    }

    /// <summary>A group's name, which leads to its plots if it has any.</summary>
    public static Html Link(GroupReport group, ReportOutcome outcome)
    {
        Html name = Short(group.Frame.Group!);
        int rank = outcome.Details.TakeWhile(detail => detail.Group.Frame != group.Frame).Count();
        return rank < outcome.Details.Count ? Element($"a href=\"#{GroupSection.Anchor(rank)}\"", name) : name;
    }

    private static Html Heading(string text, int column)
    {
        string state = column == 1 ? " checked=\"\"" : "";
        Html button = new($"<input type=\"radio\" name=\"order\" id=\"by{column}\"{state}/>");
        return Element("th", Element("label", button, text));
    }

    private static string Legend(ReportOutcome outcome)
    {
        string plotted = outcome.Details.Count < outcome.Featured.Count
            ? $" To plot more than the first {outcome.Details.Count}, raise -PlotLimit."
            : "";
        return $"A group stands out if a p-value is at most {Wording.Number(outcome.Alpha)} after Holm's adjustment " +
            $"for the number of groups.{plotted} Choose a heading to sort by it.";
    }

    /// <summary>For each column, the ranks of the groups in its order. Ties keep their ranks.</summary>
    private static IEnumerable<int>[] Orders(IReadOnlyList<GroupReport> groups)
    {
        IEnumerable<int> ranks = Enumerable.Range(0, groups.Count);
        Change? First(int rank) => groups[rank].Changes.FirstOrDefault();

        // So that web9 comes before web10.
        string Padded(int rank) => Regex.Replace(groups[rank].Frame.Group!, @"\d+", run => run.Value.PadLeft(20, '0'));
        return
        [
            ranks.OrderBy(Padded, StringComparer.OrdinalIgnoreCase),
            ranks,
            ranks.OrderByDescending(rank => First(rank)?.IsOfLevel).ThenByDescending(rank => First(rank)?.Size),
            ranks.OrderByDescending(rank => First(rank)?.Since?.Time),
            ranks.OrderByDescending(rank => groups[rank].Frame.Count),
            ranks.OrderBy(rank => groups[rank].PValue),
        ];
    }

    private static int[] Places(IEnumerable<int> order)
    {
        int[] ranks = [.. order];
        int[] places = new int[ranks.Length];
        for (int place = 0; place < ranks.Length; place++) places[ranks[place]] = place;
        return places;
    }

    private static Html[] Cells(GroupReport group, ReportOutcome outcome)
    {
        Change? first = group.Changes.FirstOrDefault();
        string more = group.Changes.Count > 1 ? $", and {group.Changes.Count - 1} more" : "";
        string none = !group.HasAnswer ? "Not tested" : group.Error is null ? "None" : "None, as far as tested";
        return
        [
            Link(group, outcome),
            first is null ? none : Element("strong", first.Subject + more),
            first?.Amount ?? (group.OutlierRows.Count > 0 ? $"but {new Outliers(group.OutlierRows).Cause}" : ""),
            first?.Since?.Text,
            Wording.Count(group.Frame.Count),
            group.HasAnswer ? PValue(group.PValue) : "",
        ];
    }
}
