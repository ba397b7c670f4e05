using HetTest.Core.Analyses.Reports;
using OxyPlot;

namespace HetTest.Core.Reporting.Plots;

/// <summary>The plots of one group's spread.</summary>
internal sealed class SpreadPlots(GroupDetail detail, PlotSubjects subjects, LocalSpread spread, Label[] outliers)
{
    public Plot Against(RowValues x) => x.Levels switch
    {
        null => AlongNumber(x),
        { Length: <= PlotAxes.MostLevelsNamed } => ByLevel(x),
        _ => RankedLevels(x),
    };

    private Plot Sizes(string caption, RowValues x, IEnumerable<DataPoint> line) =>
        new(caption, x, spread.Sizes) { Line = [.. line], Labels = outliers, StartsAtZero = true };

    private Plot AlongNumber(RowValues x)
    {
        string caption = $"Spread against {x.Name}. The line is the fitted standard deviation";
        if (detail.Best.Model.ConstantDeviation is { } constant)
        {
            return Sizes($"{caption}, taken for constant.", x, Plot.Straight(x, _ => constant));
        }
        if (x.Name == subjects.SolePredictor?.Name)
        {
            return Sizes($"{caption}.", x, subjects.Curve.Select(point => new DataPoint(point.Place, point.Deviation)));
        }
        IEnumerable<DataPoint> averages = spread.Along(x).Select(each => new DataPoint(each.Place, each.Deviation));
        return Sizes($"{caption}, averaged over the rows nearby.", x, averages);
    }

    private Plot ByLevel(RowValues category) => Sizes(
        $"Spread by {category.Name}. Each mark is the standard deviation of that level's residuals.",
        category,
        spread.ByLevel(category).Select(level => new DataPoint(level.Level, level.Deviation)));

    private Plot RankedLevels(RowValues category)
    {
        var levels = spread.ByLevel(category).OrderBy(level => level.Deviation).ToList();
        RowValues ranks = new($"Levels of {category.Name}, in order", [.. levels.Select((_, rank) => rank + 1.0)]);
        RowValues deviations = new("Standard deviation", [.. levels.Select(level => level.Deviation)]);
        Label Named(int rank) => new(rank, category.Levels![levels[rank].Level]);
        string caption = $"Spread by {category.Name}. Each point is a level; small levels differ much by chance alone.";
        return new(caption, ranks, deviations) { Labels = [Named(levels.Count - 1), Named(0)], StartsAtZero = true };
    }
}
