using HetTest.Core.Analyses.Reports;
using HetTest.Core.Numerics;
using OxyPlot;
using OxyPlot.Axes;

namespace HetTest.Core.Reporting.Plots;

/// <summary>The two axes of a plot.</summary>
internal static class PlotAxes
{
    public const int MostLevelsNamed = 12;
    private const int LettersAcross = 44;
    private const int LongestTitle = 44;
    private const int LongestSlanted = 16;
    private const double Margin = 0.05;
    private const string Day = "yyyy-MM-dd";

    // How far beyond the points an axis follows a line or a limit, as a share of their range. A curve of the
    // spread stays within them.
    private const double Reach = 0.5;

    private static readonly double DayOfEpoch = DateTimeAxis.ToDouble(new DateTime(1970, 1, 1));

    /// <summary>A value as the library's axis has it.</summary>
    public static double Place(RowValues x, double value) => x.AreDates ? value + DayOfEpoch : value;

    public static Axis Horizontal(RowValues x)
    {
        if (x.Levels is { } levels) return Styled(OfLevels(levels), AxisPosition.Bottom, x.Name);
        (double least, double most) = Vectors.Range(x.Values);
        Axis axis = x.AreDates ? OfDates(most - least) : OfNumbers(least, most);
        return Styled(Spanning(axis, Place(x, least), Place(x, most)), AxisPosition.Bottom, x.Name);
    }

    public static Axis Vertical(Plot plot)
    {
        (double least, double most) = Vectors.Range(plot.Y.Values);
        IEnumerable<double> limits = plot.Band.Concat(plot.Bars).SelectMany(each => new[] { each.Lower, each.Upper });
        double[] heights = [least, most, .. limits, .. plot.Line.Select(point => point.Y)];
        bool isSpreadCurve = plot.StartsAtZero && plot.X.Levels is null;
        double reach = isSpreadCurve ? 0 : Reach * (most - least);
        double bottom = plot.StartsAtZero ? 0 : Math.Max(heights.Min(), least - reach);
        double top = Math.Min(heights.Max(), most + reach);
        Axis axis = new LinearAxis { IntervalLength = 40, StringFormat = NumberFormat(bottom, top) };
        return Styled(Spanning(axis, bottom, top), AxisPosition.Left, plot.Y.Name);
    }

    /// <summary>The library reads ^{ and _{ as superscript and subscript; a word joiner keeps them text.</summary>
    public static string Literal(string text, int longest) =>
        Formats.Short(Html.Printable(text).Replace('\n', ' '), longest)
            .Replace("^{", "^\u2060{")
            .Replace("_{", "_\u2060{");

    private static LinearAxis OfNumbers(double least, double most)
    {
        bool hasLongLabels = Math.Max(-least, most) >= 1e5;
        return new() { IntervalLength = hasLongLabels ? 85 : 55, StringFormat = NumberFormat(least, most) };
    }

    /// <summary>With digits enough for a narrow range far from zero.</summary>
    private static string NumberFormat(double least, double most) =>
        most - least < 1e-4 * Math.Max(-least, most) ? "G12" : "G8";

    private static DateTimeAxis OfDates(double days) => days switch
    {
        >= 100 => new MonthAxis(days),
        >= 3 => new DateTimeAxis
        {
            IntervalType = DateTimeIntervalType.Days,
            MajorStep = Math.Ceiling(days / 4),
            StringFormat = Day,
        },
        >= 1.0 / 24 => new DateTimeAxis { IntervalLength = 75, StringFormat = $"HH:mm\n{Day}" },
        _ => new DateTimeAxis { IntervalLength = 75, StringFormat = $"HH:mm:ss\n{Day}" },
    };

    private static LinearAxis OfLevels(string[] levels)
    {
        int step = (levels.Length + MostLevelsNamed - 1) / MostLevelsNamed;
        int room = LettersAcross * step / levels.Length;
        bool isSlanted = levels.Any(level => level.Length > room);
        string NameAt(double place) =>
            Literal(levels.ElementAtOrDefault((int)Math.Round(place)) ?? "", isSlanted ? LongestSlanted : room);
        return new()
        {
            Minimum = -0.5,
            Maximum = levels.Length - 0.5,
            MajorStep = step,
            MinorStep = 1,
            Angle = isSlanted ? -40 : 0,
            LabelFormatter = NameAt,
        };
    }

    private static Axis Spanning(Axis axis, double least, double most)
    {
        double margin = Margin * (most > least ? most - least : Math.Max(1, Math.Abs(most)));
        axis.Minimum = least - margin;
        axis.Maximum = most + margin;
        return axis;
    }

    private static Axis Styled(Axis axis, AxisPosition position, string title)
    {
        axis.Position = position;
        axis.Title = Literal(title, LongestTitle);
        axis.ClipTitle = false;
        axis.AxisTitleDistance = position == AxisPosition.Left ? 18 : 12;
        axis.TicklineColor = OxyColors.Silver;
        axis.MinorTickSize = 0;
        return axis;
    }
}
