using System.Globalization;
using System.Text.RegularExpressions;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace HetTest.Core.Reporting.Plots;

/// <summary>Draws a plot as inline SVG. Both of the library's axes run from 0 to 1, as a scale's shares do.</summary>
internal sealed class PlotDrawing(Plot plot)
{
    private static readonly OxyColor Ink = OxyColor.FromRgb(0x33, 0x3B, 0x45);
    private static readonly OxyColor Accent = OxyColor.FromRgb(0xC2, 0x41, 0x0C);
    private static readonly OxyColor Shade = OxyColor.FromAColor(0x30, Accent);

    private static readonly Regex Looks = new(" (style|shape-rendering)=\"[^\"]*\"");

    // All decimals but the first, except those of an opacity.
    private static readonly Regex SpareDigits = new(@"(?<=\d\.\d)(?<!opacity:\d\.\d)\d+");

    private readonly PlotLayout layout = new(plot);

    /// <param name="id">Unique in the page.</param>
    public Html Render(string id)
    {
        Html description = plot.X.Title.Length == 0 ? plot.Y.Title : $"{plot.Y.Title} by {plot.X.Title}";
        string box = FormattableString.Invariant($"0 0 {PlotLayout.Width} {layout.Height}");
        Html svg = new($"<svg viewBox=\"{box}\" role=\"img\" aria-label=\"{description.Markup}\">{Export(id)}");
        return Html.Element("figure", svg, Html.Element("figcaption", plot.Caption));
    }

    /// <summary>Makes the clip paths' ids unique, leaves the dots to the page's style, and drops digits.</summary>
    private static string Tidy(string tag, string id)
    {
        tag = tag.TrimEnd().Replace("\"clipPath", $"\"clip{id}-").Replace("#clipPath", $"#clip{id}-");
        if (tag.StartsWith("<ellipse", StringComparison.Ordinal)) tag = Looks.Replace(tag, "");
        return SpareDigits.Replace(tag, "");
    }

    /// <summary>The library reads ^{ and _{ as superscript and subscript; a word joiner keeps them text.</summary>
    private static string Literal(string text) =>
        Html.Printable(text).Replace('\n', ' ').Replace("^{", "^\u2060{").Replace("_{", "_\u2060{");

    private static ScatterSeries Markers(IEnumerable<DataPoint> points, MarkerType type, double size, OxyColor fill)
    {
        ScatterSeries series = new() { MarkerType = type, MarkerSize = size, MarkerFill = fill };
        series.Points.AddRange(points.Select(point => new ScatterPoint(point.X, point.Y)));
        return series;
    }

    private static LineSeries Line(IEnumerable<DataPoint> points, OxyColor ink, double width, bool isDashed = false)
    {
        LineSeries series = new() { Color = ink, StrokeThickness = width, Dashes = isDashed ? [4, 3] : null };
        series.Points.AddRange(points);
        return series;
    }

    private static TextAnnotation Annotation(Label label) => new()
    {
        Text = Literal(label.Text),
        TextPosition = label.At,
        TextHorizontalAlignment = label.EndsThere ? HorizontalAlignment.Right : HorizontalAlignment.Left,
        TextVerticalAlignment = VerticalAlignment.Middle,
        StrokeThickness = 0,
        Padding = new(0),
    };

    /// <summary>Without the library's opening tag, which has a fixed size.</summary>
    private string Export(string id)
    {
        SvgExporter exporter = new() { Width = PlotLayout.Width, Height = layout.Height, IsDocument = false };
        string svg = exporter.ExportToString(Model());
        int root = svg.IndexOf("<svg", StringComparison.Ordinal);
        return Regex.Replace(svg.Substring(svg.IndexOf('>', root) + 1), @"<[^>]*>\s*", tag => Tidy(tag.Value, id));
    }

    private PlotModel Model()
    {
        // The library takes labels for narrower than they are, and would put the title over long ones.
        TickAxis up = new(layout.Up, AxisPosition.Left) { AxisTitleDistance = 7 + 0.23 * layout.Margins.Left };
        TickAxis across = new(layout.Across, AxisPosition.Bottom) { AxisTitleDistance = 10 };
        PlotModel model = new()
        {
            Culture = CultureInfo.InvariantCulture,
            DefaultFont = "Arial, sans-serif",
            TextColor = Ink,
            PlotAreaBorderColor = OxyColors.Silver,
            Padding = new(0),
            PlotMargins = layout.Margins,
            Axes = { across, up },
        };
        foreach (Series series in Layers()) model.Series.Add(series);
        foreach (Label label in layout.Labels) model.Annotations.Add(Annotation(label));
        return model;
    }

    private IEnumerable<Series> Layers()
    {
        IEnumerable<DataPoint> centers = plot.Intervals.Select(each => layout.Point(each.X, each.Center));
        IEnumerable<DataPoint> dots = plot.Dots.Select(dot => layout.Point(dot.X, dot.Y));
        yield return layout.IsSideways ? Bars() : Band();
        yield return Markers(dots, MarkerType.Circle, plot.Dots.Count > 200 ? 2 : 2.6, Ink);
        yield return layout.IsSideways
            ? Markers(centers, MarkerType.Square, Math.Min(3.5, layout.LevelHeight / 2), Accent)
            : Line(centers, Accent, 2);
        foreach (Tick rule in plot.Rules) yield return Line(Rule(rule.Value), OxyColors.Gray, 1, isDashed: true);
        yield return Markers(plot.Outliers.Select(layout.Pinned), MarkerType.Diamond, 4, Ink);
    }

    /// <summary>Where lines of text stand above the bars, it crosses only the bars.</summary>
    private IEnumerable<DataPoint> Rule(double value)
    {
        if (plot.Lines.Count == 0) return [new(layout.Across.Share(value), 0), new(layout.Across.Share(value), 1)];

        DataPoint[] Piece(Interval bar) =>
            [layout.Point(bar.X - 0.15, value), layout.Point(bar.X + 0.25, value), DataPoint.Undefined];
        return plot.Intervals.SelectMany(Piece);
    }

    private AreaSeries Band()
    {
        AreaSeries band = new() { Fill = Shade, Color = OxyColors.Transparent, StrokeThickness = 0 };
        band.Points.AddRange(plot.Intervals.Select(each => layout.Point(each.X, each.Lower)));
        band.Points2.AddRange(plot.Intervals.Select(each => layout.Point(each.X, each.Upper)));
        return band;
    }

    private LineSeries Bars()
    {
        DataPoint[] Bar(Interval each) =>
            [layout.Point(each.X, each.Lower), layout.Point(each.X, each.Upper), DataPoint.Undefined];
        IEnumerable<DataPoint> bars = plot.Intervals.SelectMany(Bar);
        return plot.Dots.Count == 0 ? Line(bars, Accent, 2) : Line(bars, Shade, 0.8 * layout.LevelHeight);
    }

    /// <summary>An axis with the ticks that the layout chose.</summary>
    private sealed class TickAxis : LinearAxis
    {
        private readonly List<double> places;

        public TickAxis(AxisLayout axis, AxisPosition position)
        {
            places = [.. axis.Ticks.Select(tick => axis.Share(tick.Value))];
            (Minimum, Maximum, Position) = (0, 1, position);
            LabelFormatter = place => Literal(axis.Ticks[places.IndexOf(place)].Text);
            Title = Literal(axis.Title);
            ClipTitle = false;
            TicklineColor = OxyColors.Silver;
            MajorTickSize = 4;
        }

        public override void GetTickValues(
            out IList<double> majorLabelValues,
            out IList<double> majorTickValues,
            out IList<double> minorTickValues) =>
            (majorLabelValues, majorTickValues, minorTickValues) = (places, places, []);
    }
}
