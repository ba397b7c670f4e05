using System.Globalization;
using HetTest.Core.Analyses;
using HetTest.Core.Analyses.Comparisons;
using HetTest.Core.Analyses.Reports;
using HetTest.Core.Reporting.Plots;
using static HetTest.Core.Reporting.Formats;
using static HetTest.Core.Reporting.Html;

namespace HetTest.Core.Reporting;

/// <summary>The part of a report that covers one group, or all the rows if there are no groups.</summary>
/// <param name="rank">The group's place among those shown in detail.</param>
internal sealed class GroupSection(ReportOutcome outcome, int rank)
{
    private const int MostModels = 5;
    private const int MostOutliers = 10;

    private const string Distorted =
        "This model may have taken an outlier or a missed curve for noise. Check what the verdict names before you " +
        "rely on the limits or the weighted estimates.";

    private const string OutliersPlotted =
        "The plots keep the outliers, which can stretch the limits and make a quiet part of the data look noisy.";

    private const string OutliersLeftOut =
        "The outliers would flatten the plots, so all but the first show a fit of the other rows. " +
        "The tables keep every row.";

    private readonly GroupDetail detail = outcome.Details[rank];

    private TestOutcome Test => detail.Decision.Test;

    public Html Render() => Join(
        HeadlineBox.Render(Headline.Of(detail.Decision), Figures()),
        Heading("Plots"),
        detail.OutlierIndexes.Count > 0 ? Note(detail.WithoutOutliers is null ? OutliersPlotted : OutliersLeftOut) : "",
        new PlotGrid(detail, outcome.Details.Count).Render(rank),
        Heading("Model of the variance"),
        VarianceModel(),
        Heading("Coefficients"),
        CoefficientsTable.Render(detail, outcome.Details.Count),
        Heading("Tests"),
        TestsTable.Render(detail.Decision),
        Heading("Rows"),
        Rows());

    private static Html Models(VarianceRanking ranking)
    {
        Html RowOf(RankedModel model) => Row(
            Wording.Capital(model.Candidate.Description),
            ranking.DifferenceOf(model).ToString("N1", CultureInfo.InvariantCulture));
        bool IsShown(RankedModel model, int place) => place < MostModels || model.Candidate.IsConstant;
        return Table("figures models", ["Model", "AIC above the best"], ranking.Models.Where(IsShown).Select(RowOf));
    }

    private static Html Command(string purpose, string? command) => command is null
        ? ""
        : Join(Element("p", purpose), Element("pre class=\"wrapped\"", WithParameters(command)));

    private Html Heading(string text) => Element(outcome.IsGrouped ? "h3" : "h2", text);

    private string Figures()
    {
        string own = $"{Test.Method}: {PEquals(Test.PValue)}";
        if (Test.Adjusted.GroupCount == 1) return $"{own}.";
        string groups = Wording.Count(Test.Adjusted.GroupCount, "group");
        string standing = Test.StandsOut ? " It stands out." : "";
        return $"{own} for this group alone, and {PEquals(Test.Adjusted.PValue)} allowing for {groups}.{standing}";
    }

    private Html VarianceModel() => Join(
        Element("p", detail.Variance.Explanation),
        detail.IsVarianceDistorted ? Element("p class=\"warning\"", Distorted) : "",
        VarianceModelOfOtherRows(),
        detail.Variance.Ranking is { Models.Count: > 1 } ranking ? Models(ranking) : "",
        Command("To fit it, for the weighted estimates and for predictions:", detail.FitCall),
        Command("To compare models of the variance:", detail.ComparisonCall));

    private Html VarianceModelOfOtherRows() => detail.WithoutOutliers is { Weighted: not null } others
        ? Element("p", $"Without the outliers, the plots go by {others.Variance.Candidate.Description}.")
        : "";

    private Html Rows()
    {
        RowsUsed used = Test.Rows;
        string dropped = Wording.Count(used.DroppedCount);
        Html counts = Element("p", $"{Wording.Count(used.Count, "row")} used; {dropped} dropped.");
        IReadOnlyList<int> outliers = Test.Judgement.OutlierRows;
        if (outliers.Count == 0) return counts;

        RowEstimates rows = detail.Best.Observations;
        Html RowOf(int index) => Row(
            $"Row {rows.SourceRows[index]}",
            Number(rows.Fitted[index] + rows.Residuals[index]),
            Number(rows.Fitted[index]));
        string more = outliers.Count > MostOutliers
            ? $" Further outliers: rows {Wording.List(outliers.Skip(MostOutliers), row => $"{row}", most: 90)}."
            : "";
        IEnumerable<Html> worst = detail.OutlierIndexes.Take(MostOutliers).Select(RowOf);
        return Join(
            counts,
            Table("figures", ["Outlier", detail.Best.Response, "Fitted"], worst),
            Note($"Rows are counted from 1 below the header. Outliers are kept in every table.{more}"));
    }
}
