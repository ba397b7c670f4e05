using System.Globalization;
using System.Text.RegularExpressions;
using HetTest.Core.Analyses.Reports;
using HetTest.Core.Numerics;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace HetTest.Core.Reporting.Plots;

/// <summary>Draws a plot as inline SVG.</summary>
internal sealed class PlotDrawing(Plot plot, int mostPoints)
{
    private const int Width = 420;
    private const int Height = 290;
    private const int LongestLabel = 20;

    // In levels, to either side.
    private const double MarkReach = 0.32;
    private const double Jitter = 0.2;

    // The room that a label needs, as shares of the axes.
    private const double LabelWidth = 0.17;
    private const double LabelHeight = 0.06;

    private static readonly OxyColor Ink = OxyColor.FromRgb(0x33, 0x3B, 0x45);
    private static readonly OxyColor Accent = OxyColor.FromRgb(0xC2, 0x41, 0x0C);
    private static readonly OxyColor Shade = OxyColor.FromAColor(0x2C, Accent);

    private static readonly Regex Looks = new(" (style|shape-rendering)=\"[^\"]*\"");

    // All decimals but the first, except those of an opacity.
    private static readonly Regex SpareDigits = new(@"(?<=\d\.\d)(?<!opacity:\d\.\d)\d+");

    private readonly Axis horizontal = PlotAxes.Horizontal(plot.X);
    private readonly Axis vertical = PlotAxes.Vertical(plot);

    /// <param name="id">Unique in the page.</param>
    public Html Render(string id)
    {
        int[] rows = ShownRows();
        int count = plot.X.Values.Length;
        string thinned = rows.Length < count
            ? $" Shown: {Wording.Count(rows.Length)} of {Wording.Count(count)} rows, with the extremes."
            : "";
        Html description = $"{plot.Y.Name} against {plot.X.Name}";
        string start = $"<svg viewBox=\"0 0 {Width} {Height}\" role=\"img\" aria-label=\"{description.Markup}\">";
        Html svg = new(start + Export(Model(rows), id));
        return Html.Element("figure", svg, Html.Element("figcaption", plot.Caption + thinned));
    }

    /// <summary>Without the library's opening tag, which has a fixed size.</summary>
    private static string Export(PlotModel model, string id)
    {
        string svg = new SvgExporter { Width = Width, Height = Height, IsDocument = false }.ExportToString(model);
        int root = svg.IndexOf("<svg", StringComparison.Ordinal);
        return Regex.Replace(svg.Substring(svg.IndexOf('>', root) + 1), @"<[^>]*>\s*", tag => Tidy(tag.Value, id));
    }

    /// <summary>Makes the clip paths' ids unique, leaves the dots to the page's style, and drops digits.</summary>
    private static string Tidy(string tag, string id)
    {
        tag = tag.TrimEnd().Replace("\"clipPath", $"\"clip{id}-").Replace("#clipPath", $"#clip{id}-");
        if (tag.StartsWith("<ellipse", StringComparison.Ordinal)) tag = Looks.Replace(tag, "");
        return SpareDigits.Replace(tag, "");
    }

    private static double ShareOf(Axis axis, double value) => (value - axis.Minimum) / (axis.Maximum - axis.Minimum);

    private PlotModel Model(int[] rows)
    {
        PlotModel model = new()
        {
            Culture = CultureInfo.InvariantCulture,
            DefaultFont = "sans-serif",
            TextColor = Ink,
            PlotAreaBorderColor = OxyColors.Silver,
            Padding = new(4, 8, plot.X.AreDates ? 28 : 16, 4),
            Axes = { horizontal, vertical },
            Series = { Band(), Bars(), Dots(rows), Line(), Highlights() },
        };
        foreach (TextAnnotation name in Names()) model.Annotations.Add(name);
        return model;
    }

    private int[] ShownRows()
    {
        static int[] Extremes(double[] values)
        {
            (double least, double most) = Vectors.Range(values);
            return [Array.IndexOf(values, least), Array.IndexOf(values, most)];
        }
        int[] sample = RowValues.Sample(plot.X.Values.Length, mostPoints);
        return [.. sample.Union(Extremes(plot.X.Values)).Union(Extremes(plot.Y.Values))];
    }

    /// <summary>What lies far off the plot is drawn nearer, where it is still out of sight.</summary>
    private DataPoint Point(double x, double y)
    {
        double range = vertical.Maximum - vertical.Minimum;
        double bounded = Math.Max(vertical.Minimum - range, Math.Min(vertical.Maximum + range, y));
        return new(PlotAxes.Place(plot.X, x), bounded);
    }

    private DataPoint PointOf(int row)
    {
        double shift = plot.X.Levels is null ? 0 : Jitter * (2 * RowValues.Scattered(row) - 1);
        return Point(plot.X.Values[row] + shift, plot.Y.Values[row]);
    }

    private ScatterSeries Markers(IEnumerable<int> rows, MarkerType type, double size)
    {
        ScatterSeries series = new() { MarkerType = type, MarkerSize = size, MarkerFill = Ink };
        series.Points.AddRange(rows.Select(PointOf).Select(point => new ScatterPoint(point.X, point.Y)));
        return series;
    }

    private ScatterSeries Dots(int[] rows) => Markers(rows, MarkerType.Circle, rows.Length > 200 ? 2 : 3);

    private ScatterSeries Highlights() => Markers(plot.Labels.Select(label => label.Index), MarkerType.Diamond, 4);

    private AreaSeries Band()
    {
        AreaSeries band = new() { Fill = Shade, Color = OxyColors.Transparent, StrokeThickness = 0 };
        band.Points.AddRange(plot.Band.Select(limits => Point(limits.Place, limits.Lower)));
        band.Points2.AddRange(plot.Band.Select(limits => Point(limits.Place, limits.Upper)));
        return band;
    }

    private LineSeries Bars()
    {
        double thickness = plot.X.Levels is { } levels ? Math.Max(2, 0.45 * Width / levels.Length) : 3;
        LineSeries bars = new() { Color = Shade, StrokeThickness = thickness };
        foreach (PredictionLimits bar in plot.Bars)
        {
            bars.Points.AddRange([Point(bar.Place, bar.Lower), Point(bar.Place, bar.Upper), DataPoint.Undefined]);
        }
        return bars;
    }

    private LineSeries Line()
    {
        DataPoint[] Drawn(DataPoint point) => plot.X.Levels is null
            ? [Point(point.X, point.Y)]
            : [Point(point.X - MarkReach, point.Y), Point(point.X + MarkReach, point.Y), DataPoint.Undefined];
        LineSeries line = new() { Color = Accent, StrokeThickness = 2 };
        line.Points.AddRange(plot.Line.SelectMany(Drawn));
        return line;
    }

    /// <summary>Each beside its point, towards the middle. One that would cover another is left out.</summary>
    private IEnumerable<TextAnnotation> Names()
    {
        List<(double Across, double Up)> taken = [];
        foreach (Label label in plot.Labels)
        {
            DataPoint point = PointOf(label.Index);
            double across = ShareOf(horizontal, point.X);
            double up = ShareOf(vertical, point.Y);
            bool Overlaps((double Across, double Up) other) =>
                Math.Abs(other.Across - across) < LabelWidth && Math.Abs(other.Up - up) < LabelHeight;
            if (taken.Exists(Overlaps)) continue;
            taken.Add((across, up));
            bool isOnRight = across > 0.5;
            yield return new()
            {
                Text = PlotAxes.Literal(label.Text, LongestLabel),
                TextPosition = point,
                Offset = new(isOnRight ? -9 : 9, -1),
                TextHorizontalAlignment = isOnRight ? HorizontalAlignment.Right : HorizontalAlignment.Left,
                TextVerticalAlignment = VerticalAlignment.Middle,
                StrokeThickness = 0,
                Padding = new(0),
            };
        }
    }
}
