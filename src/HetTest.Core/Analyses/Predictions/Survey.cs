using HetTest.Core.Modelling;

namespace HetTest.Core.Analyses.Predictions;

internal readonly record struct CurvePoint(double X, double Y);

/// <summary>
/// The course of a section, which is the same for every response. It covers the range of the fit's data, and goes on to
/// either side for as long as the curve keeps its direction: what a parabola does after it turns, no row has shown.
/// </summary>
internal sealed class Survey
{
    /// <summary>How far a search goes, in multiples of the data's range.</summary>
    public const double FarthestReach = 1e6;

    private const int Steps = 64;
    private const int HalvingsToZero = 40;
    private const int TurnRefinements = 80;
    private const double Rounding = 1e-12;

    public Survey(Section section, NumericInput input)
    {
        Span = input.Most > input.Least ? input.Most - input.Least : Math.Max(1, Math.Abs(input.Most));
        List<CurvePoint> inner = [.. Grid(input).Select(x => PointAt(section, x)).Where(IsDefined)];
        foreach (double x in inner.Select(point => point.X))
        {
            if (section.BandAt(x) is { } band) Bands.Add((x, band));
        }
        if (Bands.Count == 0 && section.LastFault is { } fault) throw fault;
        if (inner.Count < 2) return;

        List<CurvePoint> below = Continue(section, inner[1], inner[0]);
        List<CurvePoint> above = Continue(section, inner[^2], inner[^1]);
        List<CurvePoint> points = [.. Enumerable.Reverse(below), .. inner, .. above];
        List<CurvePoint> turns = [.. Turns(section, points)];

        // A point beyond a turn outside the data has served to find that turn.
        double first = turns.Count > 0 && turns[0].X < inner[0].X ? turns[0].X : points[0].X;
        double last = turns.Count > 0 && turns[^1].X > inner[^1].X ? turns[^1].X : points[^1].X;
        Curve = [.. points.Union(turns).Where(point => point.X >= first && point.X <= last).OrderBy(point => point.X)];
    }

    /// <summary>The width of the data's range.</summary>
    public double Span { get; }

    /// <summary>The mean by ascending x. It only rises or only falls between neighbours.</summary>
    public List<CurvePoint> Curve { get; } = [];

    /// <summary>The band across the range of the data.</summary>
    public List<(double X, Band Band)> Bands { get; } = [];

    private static CurvePoint PointAt(Section section, double x) => new(x, section.CenterAt(x));

    private static bool IsDefined(CurvePoint point) => double.IsFinite(point.Y);

    /// <summary>Even steps; and for data that spans decades, as doses do, steps of even ratio too.</summary>
    private static SortedSet<double> Grid(NumericInput input)
    {
        SortedSet<double> grid = [input.Least, input.Most];
        bool spansDecades = input.Least > 0 && input.Most > 10 * input.Least;
        for (double step = 1; step < Steps; step++)
        {
            grid.Add(input.Least + (input.Most - input.Least) * step / Steps);
            if (spansDecades) grid.Add(input.Least * Math.Pow(input.Most / input.Least, step / Steps));
        }
        return grid;
    }

    /// <summary>1 for a rise, −1 for a fall, and 0 for what may be rounding.</summary>
    private static int Direction(CurvePoint from, CurvePoint to) =>
        Math.Abs(to.Y - from.Y) > Rounding * Math.Abs(from.Y) ? Math.Sign(to.Y - from.Y) : 0;

    private static IEnumerable<CurvePoint> Turns(Section section, List<CurvePoint> points)
    {
        int heading = 0;
        int lastMove = 0;
        for (int i = 0; i + 1 < points.Count; i++)
        {
            int direction = Direction(points[i], points[i + 1]);
            if (direction == 0) continue;
            if (direction == -heading)
            {
                CurvePoint turn = Extreme(section, points[lastMove].X, points[i + 1].X, heading);
                yield return heading * turn.Y > heading * points[i].Y ? turn : points[i];
            }
            heading = direction;
            lastMove = i;
        }
    }

    /// <param name="sign">1 for a peak, and −1 for a trough.</param>
    private static CurvePoint Extreme(Section section, double left, double right, int sign)
    {
        for (int i = 0; i < TurnRefinements; i++)
        {
            double third = (right - left) / 3;
            if (sign * section.CenterAt(left + third) < sign * section.CenterAt(right - third)) left += third;
            else right -= third;
        }
        return PointAt(section, left);
    }

    /// <summary>The points beyond an end of the data, up to the model's edge or the first one past a turn.</summary>
    private List<CurvePoint> Continue(Section section, CurvePoint before, CurvePoint end)
    {
        List<CurvePoint> points = [];
        int heading = Direction(before, end);
        CurvePoint previous = end;
        foreach (double x in Outward(end.X, Math.Sign(end.X - before.X)))
        {
            CurvePoint point = PointAt(section, x);
            if (!IsDefined(point))
            {
                double edge = Section.Edge(previous.X, x, trial => IsDefined(PointAt(section, trial)));
                if (edge != previous.X) points.Add(PointAt(section, edge));
                break;
            }
            points.Add(point);
            int direction = Direction(previous, point);
            if (direction * heading < 0) break;
            if (direction != 0) heading = direction;
            previous = point;
        }
        return points;
    }

    /// <summary>Steps that double. They creep up on zero, where logarithms and reciprocals run away.</summary>
    private IEnumerable<double> Outward(double start, int side)
    {
        List<double> stops = [];
        for (double reach = Span / Steps; reach < FarthestReach * Span; reach *= 2) stops.Add(start + side * reach);
        if (side * start < 0)
        {
            stops.AddRange(Enumerable.Range(1, HalvingsToZero).Select(halvings => start / Math.Pow(2, halvings)));
            stops.Add(0);
        }
        return stops.Distinct().OrderBy(x => side * x);
    }
}
