using HetTest.Core.Analyses.Reports;
using static HetTest.Core.Reporting.Html;

namespace HetTest.Core.Reporting.Plots;

/// <summary>The plots of one group.</summary>
/// <param name="sectionCount">How many such grids share the page.</param>
internal sealed class PlotGrid(GroupDetail detail, int sectionCount)
{
    private const int PointsInPage = 5000;
    private const int PointsInPlot = 1200;
    private const int MostLabelled = 10;

    private int MostSpreads => sectionCount > 2 ? 3 : 8;

    /// <param name="section">Unique in the page.</param>
    public Html Render(int section)
    {
        GroupDetail plotted = detail.WithoutOutliers ?? detail;
        PlotSubjects subjects = new(plotted);
        Label[] outliers = OutliersOf(plotted);
        FitPlots fit = new(plotted, subjects, outliers);
        LocalSpread spread = new(plotted, subjects.Residuals);
        SpreadPlots spreads = new(plotted, subjects, spread, outliers);
        List<RowValues> predictors = subjects.SpreadPredictors();
        IEnumerable<RowValues> telling = spread.MostTelling(predictors, MostSpreads);
        List<Plot> plots = [fit.Data(), .. fit.Residuals(), .. telling.Select(spreads.Against), fit.Quantiles()];
        if (plotted != detail) plots.Insert(0, new FitPlots(detail, new(detail), OutliersOf(detail)).AllRows());

        int mostPoints = Math.Min(PointsInPlot, PointsInPage / sectionCount / plots.Count);
        Html Draw(Plot plot, int number) => new PlotDrawing(plot, mostPoints).Render($"{section}-{number}");
        string chosen = $"The spread is shown against the {MostSpreads} most telling of {predictors.Count} columns.";
        return Join(
            Element("div class=\"plots\"", plots.Select(Draw)),
            predictors.Count > MostSpreads ? Note(chosen) : "");
    }

    private static Label[] OutliersOf(GroupDetail group)
    {
        Label LabelOf(int index) => new(index, $"row {group.Best.Observations.SourceRows[index]}");
        return [.. group.OutlierIndexes.Take(MostLabelled).Select(LabelOf)];
    }
}
