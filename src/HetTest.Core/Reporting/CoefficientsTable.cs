using HetTest.Core.Analyses;
using HetTest.Core.Analyses.Reports;
using static HetTest.Core.Reporting.Formats;
using static HetTest.Core.Reporting.Html;

namespace HetTest.Core.Reporting;

/// <summary>One group's classical, robust and weighted coefficients, side by side.</summary>
internal static class CoefficientsTable
{
    private const string Style = "figures stacked";
    private const int MostOpen = 20;
    private const int PageBytes = 90_000;

    /// <param name="sectionCount">How many such tables share the page.</param>
    public static Html Render(GroupDetail detail, int sectionCount)
    {
        List<Html> headings = ["Term", "Classical"];
        if (detail.Robust is { } robust) headings.Add($"Robust ({robust.Options.Covariance})");
        if (detail.Weighted is not null) headings.Add("Weighted (REML)");

        int count = detail.Classical.Coefficients.Length;
        List<Html> rows = Within(PageBytes / sectionCount, Enumerable.Range(0, count).Select(j => RowOf(detail, j)));
        Html summary = Element("summary", Wording.Count(rows.Count - MostOpen, "more coefficient"));
        return Join(
            Table(Style, headings, rows.Take(MostOpen)),
            rows.Count > MostOpen ? Element("details", summary, Table(Style, headings, rows.Skip(MostOpen))) : "",
            rows.Count < count ? Note($"Get-RegressionFit gives all {Wording.Count(count, "coefficient")}.") : "",
            Join(detail.Notes.Select(note => Element("p", WithParameters(note.Text)))),
            Note(Legend(detail)));
    }

    private static Html RowOf(GroupDetail detail, int j)
    {
        CoefficientEstimate classical = detail.Classical.Coefficients[j];
        List<Html> cells = [Short(classical.Term), Cell(classical)];
        if (detail.Robust is { } robust)
        {
            Html alone = Join(Number(classical.Estimate), Below("rests on one row"));
            cells.Add(detail.RestsOnOneRow(classical.Term) ? alone : Cell(robust.Coefficients[j]));
        }
        if (detail.Weighted is { } weighted) cells.Add(Cell(weighted.Coefficients[j]));
        return Row(cells);
    }

    private static Html Cell(CoefficientEstimate coefficient) => Join(
        $"{Number(coefficient.Estimate)} ±\u00A0{Number(coefficient.StandardError)}",
        Below(coefficient.PValue is { } p ? PEquals(p) : "no p-value"));

    private static string Legend(GroupDetail detail)
    {
        const string LeastSquares =
            "Each cell is an estimate ± its standard error, and the p-value for its being zero. Classical assumes " +
            "constant variance. Robust keeps the same estimates, with standard errors that hold without it.";
        return detail.Weighted is null
            ? LeastSquares
            : $"{LeastSquares} Weighted gives noisy rows less say, and is more precise if the model above is right.";
    }
}
