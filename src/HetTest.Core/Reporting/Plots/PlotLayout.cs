using OxyPlot;

namespace HetTest.Core.Reporting.Plots;

/// <summary>An axis with the ticks that have room. Levels run downwards.</summary>
internal sealed record AxisLayout(AxisScale Scale, IReadOnlyList<Tick> Ticks, string Title)
{
    public double Share(double value) => Scale is LevelScale ? 1 - Scale.Share(value) : Scale.Share(value);
}

/// <summary>Text in a plot.</summary>
/// <param name="At">The middle of its left edge, or of its right one, in shares of the axes.</param>
internal sealed record Label(DataPoint At, string Text, bool EndsThere);

/// <summary>
/// Finds room for a plot's texts, in pixels. A browser's fonts cannot be measured from here, so widths are generous,
/// and a text that might touch an earlier one is left out.
/// </summary>
internal sealed class PlotLayout
{
    public const double Width = 420;
    private const double LineHeight = 14;
    private const double UsualHeight = 230;
    private const double MostHeight = 640;
    private const double WidestName = 150;

    private readonly Plot plot;
    private readonly double plotHeight;
    private readonly List<OxyRect> taken = [];
    private readonly List<Label> labels = [];

    public PlotLayout(Plot plot)
    {
        this.plot = plot;
        (AxisScale across, AxisScale up) = IsSideways ? (plot.Y, plot.X) : (plot.X, plot.Y);
        int levels = (up as LevelScale)?.Count ?? 0;
        double wanted = plot.Lines.Count > 0 ? 26 * plot.Lines.Count + 12 : Math.Max(UsualHeight, 16 * levels);
        plotHeight = Math.Min(MostHeight, wanted);
        LevelHeight = 0.92 * plotHeight / Math.Max(1, levels);

        Tick Named(Tick tick) => tick with { Text = Fitted(tick.Text, WidestName) };
        double spacing = IsSideways ? LineHeight : 2 * LineHeight;
        List<Tick> upward = Choose(up, plotHeight, _ => spacing, _ => true).ConvertAll(Named);
        Up = new(up, upward, IsSideways ? "" : Title(up, plotHeight));
        double left = upward.Select(tick => WidthOf(tick.Text)).Append(0).Max() + (IsSideways ? 14 : 36);
        Margins = new(left, top: 8, right: 14, bottom: 46);
        List<Tick> sideward = Choose(across, PlotWidth, tick => WidthOf(tick.Text) + 10, IsInPicture);
        Across = new(across, sideward, Title(across, PlotWidth));
        PlaceLabels();
    }

    public bool IsSideways => plot.X is LevelScale;

    public OxyThickness Margins { get; }

    public double Height => Margins.Top + plotHeight + Margins.Bottom;

    public double LevelHeight { get; }

    public AxisLayout Across { get; }

    public AxisLayout Up { get; }

    public IReadOnlyList<Label> Labels => labels;

    private double PlotWidth => Width - Margins.Left - Margins.Right;

    /// <summary>What lies far off the plot is drawn nearer, where it is still out of sight.</summary>
    public DataPoint Point(double x, double y) => Bounded(x, y, reach: 1);

    /// <summary>Just within the frame, if it lies beyond.</summary>
    public DataPoint Pinned(Mark mark) => Bounded(mark.X, mark.Y, reach: -0.03);

    private static double WidthOf(string text)
    {
        static double Letter(char c) => c > 'ɏ' || "MWmw@%".Contains(c) ? 12 : char.IsUpper(c) ? 9.4 : 7;
        return text.Sum(Letter);
    }

    private static string Fitted(string text, double width)
    {
        int letters = (int)(width / 7);
        while (letters > 3 && WidthOf(Html.Short(text, letters)) > width) letters--;
        return Html.Short(text, letters);
    }

    private static string Title(AxisScale scale, double length) =>
        Fitted(scale.Title, length - WidthOf(scale.Remark)) + scale.Remark;

    /// <summary>The finest set of ticks that all have room; or else those of the last set that have.</summary>
    private static List<Tick> Choose(AxisScale scale, double length, Func<Tick, double> room, Predicate<Tick> shows)
    {
        bool Touch(Tick one, Tick other) =>
            length * Math.Abs(scale.Share(one.Value) - scale.Share(other.Value)) < (room(one) + room(other)) / 2;
        List<Tick> kept = [];
        foreach (List<Tick> ticks in scale.TickSets.Select(set => set.ToList().FindAll(shows)))
        {
            // One tick alone gives no scale.
            if (ticks.Count < 2 && ticks.Count <= kept.Count) continue;
            kept = [];
            foreach (Tick tick in ticks.Where(tick => !kept.Exists(other => Touch(tick, other)))) kept.Add(tick);
            if (kept.Count == ticks.Count) break;
        }
        return kept;
    }

    private bool IsInPicture(Tick tick)
    {
        double middle = Margins.Left + PlotWidth * (IsSideways ? plot.Y : plot.X).Share(tick.Value);
        return Math.Abs(middle - Width / 2) + WidthOf(tick.Text) / 2 <= Width / 2;
    }

    private DataPoint Bounded(double x, double y, double reach)
    {
        double Near(double share) => Math.Max(-reach, Math.Min(1 + reach, share));
        return new(Near(Across.Share(IsSideways ? y : x)), Near(Up.Share(IsSideways ? x : y)));
    }

    private void PlaceLabels()
    {
        foreach (Tick line in plot.Lines)
        {
            labels.Add(new(new(0.02, Up.Share(line.Value)), Fitted(line.Text, PlotWidth), EndsThere: false));
        }
        foreach (DataPoint point in plot.Outliers.Select(Pinned))
        {
            taken.Add(new(PlotWidth * point.X - 5, plotHeight * (1 - point.Y) - 5, 10, 10));
        }
        foreach (Tick rule in plot.Rules.Where(rule => rule.Text.Length > 0))
        {
            PlaceNear(rule.Text, new(Across.Share(rule.Value), 0.04), lines: [0, -1, -2, -3]);
        }
        foreach (Mark mark in plot.Outliers) PlaceNear(mark.Text + Arrow(mark), Pinned(mark), lines: [0, 0.9, -0.9]);
    }

    /// <summary>Where a mark really lies, if that is off the plot.</summary>
    private string Arrow(Mark mark) => Point(mark.X, mark.Y) switch
    {
        { Y: > 1 } => " ↑",
        { Y: < 0 } => " ↓",
        { X: > 1 } => " →",
        { X: < 0 } => " ←",
        _ => "",
    };

    /// <summary>In the first free place to the right or the left, so many lines lower.</summary>
    private void PlaceNear(string text, DataPoint point, double[] lines)
    {
        const double Gap = 7;
        double x = PlotWidth * point.X;
        double width = WidthOf(text);
        foreach (double line in lines)
        {
            double y = plotHeight * (1 - point.Y) + line * (LineHeight + 2);
            foreach (double left in new[] { x + Gap, x - Gap - width })
            {
                OxyRect box = new(left, y - LineHeight / 2, width, LineHeight);
                if (!IsFree(box)) continue;
                taken.Add(box);
                bool endsThere = left < x;
                labels.Add(new(new((endsThere ? box.Right : left) / PlotWidth, 1 - y / plotHeight), text, endsThere));
                return;
            }
        }
    }

    private bool IsFree(OxyRect box)
    {
        bool Overlaps(OxyRect other) =>
            box.Left < other.Right && other.Left < box.Right && box.Top < other.Bottom && other.Top < box.Bottom;
        bool isInFrame = box.Left >= 0 && box.Right <= PlotWidth && box.Top >= -1 && box.Bottom <= plotHeight + 1;
        return isInFrame && !taken.Exists(Overlaps);
    }
}
