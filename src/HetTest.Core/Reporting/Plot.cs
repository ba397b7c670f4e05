using System.Globalization;
using System.Text.RegularExpressions;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace HetTest.Core.Reporting;

/// <summary>Points and a line, drawn as inline SVG.</summary>
/// <param name="Levels">The labels of x = 0, 1, … when x is a category; the line is then a mark at each.</param>
internal sealed record Plot(string Caption, string XTitle, string YTitle, double[] X, double[] Y, IReadOnlyList<DataPoint> Line, string[]? Levels = null)
{
    private const int Width = 420, Height = 300;
    private static readonly OxyColor Ink = OxyColor.FromRgb(0x33, 0x3B, 0x45), Dot = OxyColor.FromArgb(0x99, 0x1F, 0x5F, 0xA8), Accent = OxyColor.FromRgb(0xC2, 0x41, 0x0C);

    /// <param name="id">Unique in the page.</param>
    public Html Render(int id, int mostPoints)
    {
        PlotModel model = new() { Culture = CultureInfo.InvariantCulture, DefaultFont = "sans-serif", TextColor = Ink, PlotAreaBorderColor = OxyColors.Silver, Padding = new(4, 8, 16, 4) };
        LinearAxis bottom = Axis(AxisPosition.Bottom, XTitle);
        if (Levels is not null)
        {
            int shown = Math.Min(Levels.Length, 8);
            (bottom.Minimum, bottom.Maximum, bottom.MajorStep, bottom.MinorStep) = (-0.5, Levels.Length - 0.5, Math.Ceiling((double)Levels.Length / shown), 1);
            bottom.LabelFormatter = x => (int)Math.Round(x) is >= 0 and int level && level < Levels.Length ? Literal(Levels[level], 44 / shown) : "";
        }
        model.Axes.Add(bottom);
        model.Axes.Add(Axis(AxisPosition.Left, YTitle));

        ScatterSeries points = new() { MarkerType = MarkerType.Circle, MarkerSize = X.Length > 200 ? 1.8 : 3, MarkerFill = Dot };
        points.Points.AddRange(Shown(mostPoints).Select(i => new ScatterPoint(X[i], Y[i])));
        model.Series.Add(points);
        LineSeries line = new() { Color = Accent, StrokeThickness = 2 };
        line.Points.AddRange(Levels is null ? Line : Line.SelectMany(p => new[] { new DataPoint(p.X - 0.3, p.Y), new DataPoint(p.X + 0.3, p.Y), DataPoint.Undefined }));
        model.Series.Add(line);

        // The library's own root element has a fixed size, and its clip paths have the same ids in every plot.
        string svg = new SvgExporter { Width = Width, Height = Height, IsDocument = false }.ExportToString(model);
        svg = svg.Substring(svg.IndexOf('>', svg.IndexOf("<svg", StringComparison.Ordinal)) + 1);
        svg = Regex.Replace(svg, @"<[^>]*>\s*", tag => tag.Value.Replace("\"clipPath", $"\"clip{id}-").Replace("#clipPath", $"#clip{id}-").TrimEnd());
        string thinned = points.Points.Count < X.Length ? $" Shown: {Wording.Count(points.Points.Count)} of {Wording.Count(X.Length)} rows, with the extremes." : "";
        return Html.Element("figure",
            new Html($"<svg viewBox=\"0 0 {Width} {Height}\" role=\"img\" aria-label=\"{((Html)$"{YTitle} against {XTitle}").Markup}\">{svg}"),
            Html.Element("figcaption", Caption + thinned));
    }

    private static LinearAxis Axis(AxisPosition position, string title) => new()
    {
        Position = position,
        Title = Literal(title, 50),
        ClipTitle = false,
        AxisTitleDistance = position == AxisPosition.Left ? 20 : 14,
        IntervalLength = position == AxisPosition.Left ? 40 : 60,
        TicklineColor = OxyColors.Silver,
        MinorTickSize = 0,
        MinimumPadding = 0.04,
        MaximumPadding = 0.04,
    };

    /// <summary>The library reads ^{ and _{ as superscript and subscript; a word joiner between them keeps them text.</summary>
    private static string Literal(string text, int longest)
    {
        StringInfo letters = new(Html.Printable(text).Replace('\n', ' '));
        string shown = letters.LengthInTextElements > longest ? letters.SubstringByTextElements(0, longest - 1) + "…" : letters.String;
        return shown.Replace("^{", "^\u2060{").Replace("_{", "_\u2060{");
    }

    /// <summary>Rows spread through the data by the golden ratio, which no period in the data can match, and the extremes.</summary>
    private IEnumerable<int> Shown(int mostPoints) => X.Length <= mostPoints
        ? Enumerable.Range(0, X.Length)
        : Enumerable.Range(0, mostPoints).Select(i => (int)(i * 0.6180339887498949 % 1 * X.Length))
            .Union([Array.IndexOf(X, X.Min()), Array.IndexOf(X, X.Max()), Array.IndexOf(Y, Y.Min()), Array.IndexOf(Y, Y.Max())]);
}
