using HetTest.Core.Analyses;
using HetTest.Core.Analyses.FoundModels;
using HetTest.Core.Analyses.Predictions;
using HetTest.Core.Analyses.Reports;
using HetTest.Core.Modelling;

namespace HetTest.Core.Reporting.Plots;

/// <summary>The rows along one subject, with the found model's curve, limits and outliers.</summary>
internal sealed class DataPlot(FitOutcome fit, Frame frame, RowValues subject, HeldFit held)
{
    private const int MostDots = 600;
    private const int MostOutliers = 30;
    private const int CurvePoints = 80;
    private const double GoldenRatio = 0.6180339887498949;

    // In levels, to either side.
    private const double Jitter = 0.2;

    private double[] Values => subject.Values;

    private IEnumerable<int> AllRows => Enumerable.Range(0, frame.Count);

    /// <summary>The worst first. Under -Stack a source row holds several values, of which the farthest count.</summary>
    private List<int> Outlying => field ??= FindOutliers();

    /// <summary>Null if the fit says nothing of these rows once the other columns are held.</summary>
    public Plot? Make(bool isTime)
    {
        HashSet<int> outlying = [.. Outlying];
        int[] rows = Sample([.. AllRows.Where(row => !outlying.Contains(row))]);
        List<Mark> dots = [.. rows.Select(row => MarkOf(row, "")).OfType<Mark>()];
        if (dots.Count == 0) return null;

        // The outliers do not set the axes, which a typo would flatten. They are drawn at the edge if need be.
        List<Mark> outliers = [.. Outlying.Take(MostOutliers).Select(Named).OfType<Mark>()];
        AxisScale x = AxisScale.Of(subject.Name, dots.Select(dot => dot.X), subject.AreDates);
        if (!subject.AreDates) x = x.Reaching(outliers.Select(mark => mark.X).Where(IsNear(x)));
        List<Interval> intervals = subject.Levels is not null ? ByLevel() : isTime ? InTime(rows) : AlongNumber(x);
        AxisScale y = AxisScale.Of(fit.Response, dots.Select(dot => dot.Y));
        IEnumerable<double> limits = intervals.SelectMany(each => new[] { each.Lower, each.Upper });
        y = y.Reaching(limits.Concat(outliers.Select(mark => mark.Y).Where(IsNear(y))));

        Plot plot = new(Caption(rows.Length + outliers.Count, outliers.Count > 0), x, y)
        {
            Dots = dots,
            Intervals = intervals,
            Outliers = outliers,
            Rules = isTime ? [.. Steps.Select(Rule)] : [],
        };
        return subject.Levels is { } levels ? InOrderOfFit(plot, levels) : plot;
    }

    private IEnumerable<FoundStep> Steps => fit.Search!.Steps.Where(step => !step.IsDrift);

    private static Func<double, bool> IsNear(AxisScale scale) => value => Math.Abs(scale.Share(value) - 0.5) < 0.9;

    /// <summary>Numbers from 0 to 1, spread evenly in an order that no period in the data can match.</summary>
    private static double Scattered(int index) => index * GoldenRatio % 1;

    private static IEnumerable<Interval> At(double x, Band? band) =>
        band is { } found ? [new(x, found.Center, found.Lower, found.Upper)] : [];

    /// <summary>The highest at the top. The widest, those with outliers and the ends get names first.</summary>
    private static Plot InOrderOfFit(Plot plot, string[] levels)
    {
        List<Interval> falling = [.. plot.Intervals.OrderByDescending(each => each.Center)];
        List<double> codes = falling.ConvertAll(each => each.X);
        Interval widest = falling.OrderByDescending(each => each.Upper - each.Lower).First();
        Mark Placed(Mark mark, int index) =>
            mark with { X = codes.IndexOf(mark.X) + Jitter * (2 * Scattered(index) - 1) };
        double[] named = [widest.X, .. plot.Outliers.Select(mark => mark.X), codes[0], codes[^1], .. codes];
        Tick[] names = [.. named.Distinct().Select(code => new Tick(codes.IndexOf(code), levels[(int)code]))];
        return plot with
        {
            X = new LevelScale(plot.X.Title, falling.Count, names),
            Dots = [.. plot.Dots.Select(Placed)],
            Outliers = [.. plot.Outliers.Select(Placed)],
            Intervals = [.. falling.Select((each, place) => each with { X = place })],
        };
    }

    /// <summary>All the rows if they are few; otherwise some from all over the data, and those at its ends.</summary>
    private int[] Sample(int[] rows)
    {
        if (rows.Length <= MostDots) return rows;
        IEnumerable<int> some = Enumerable.Range(0, MostDots).Select(i => rows[(int)(Scattered(i) * rows.Length)]);
        int first = rows.Aggregate((one, other) => Values[other] < Values[one] ? other : one);
        int last = rows.Aggregate((one, other) => Values[other] > Values[one] ? other : one);
        return [.. some.Union([first, last])];
    }

    private List<int> FindOutliers()
    {
        RowEstimates rows = fit.Observations;
        HashSet<int> named = [.. fit.OutlierRows];
        return [.. AllRows
            .Where(row => named.Contains(rows.SourceRows[row]))
            .OrderByDescending(row => Math.Abs(rows.Standardized[row]))
            .Take(fit.OutlierRows.Count)];
    }

    private Mark? MarkOf(int row, string text) =>
        held.Moved(row) is { } y && double.IsFinite(y) ? new(Values[row], y, text) : null;

    private Mark? Named(int row) => MarkOf(row, $"row {fit.Observations.SourceRows[row]}");

    private Tick Rule(FoundStep step) => new(step.Time, $"{step.Kind}: {Change.TimeText(step, frame.Data)}");

    private List<Interval> ByLevel() =>
        [.. subject.Levels!.SelectMany((_, code) => At(code, held.AtRow(Array.IndexOf(Values, code))))];

    /// <summary>At some of the rows, and on both sides of each step.</summary>
    private List<Interval> InTime(int[] sample)
    {
        int[] Around(FoundStep step) =>
            [Array.IndexOf(Values, Values.Where(time => time < step.Time).Max()), Array.IndexOf(Values, step.Time)];
        int[] sorted = [.. sample.OrderBy(row => Values[row])];
        IEnumerable<int> some = sorted.Where((_, place) => place % (1 + sorted.Length / CurvePoints) == 0);
        IEnumerable<int> rows = some.Append(sorted[^1]).Union(Steps.SelectMany(Around));
        return [.. rows.OrderBy(row => Values[row]).SelectMany(row => At(Values[row], held.AtRow(row)))];
    }

    private List<Interval> AlongNumber(AxisScale x)
    {
        bool hasZero = x is LogScale { HasZero: true };
        double Place(int point) => point == 0 && hasZero ? 0 : x.Between((double)point / CurvePoints);
        return [.. Enumerable.Range(0, CurvePoints + 1).Select(Place).SelectMany(at => At(at, held.AtValue(at)))];
    }

    private string Caption(int shown, bool hasOutliers)
    {
        string moved = held.Held.Count == 0 ? "" : $" Rows are adjusted to {Wording.Phrases(held.Held)}.";
        string thinned = shown < frame.Count ? $" Shown: {shown} of {Wording.Count(frame.Count, "row")}." : "";
        string outliers = hasOutliers ? " Diamonds are outliers." : "";
        return $"The model by {subject.Name}, with the 95% limits of a new row.{moved}{thinned}{outliers}";
    }
}
