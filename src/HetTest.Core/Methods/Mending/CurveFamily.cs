namespace HetTest.Core.Methods.Mending;

/// <summary>The curves that are tried along one regressor, whose median is 0.</summary>
internal sealed class CurveFamily(Regressor x)
{
    private const int MostSegments = 16, KneePlaces = 5, JumpWindow = 4;

    // A regressor is skewed when it reaches this many times as far to one side of its median as to the other.
    private const double Skewed = 3;

    private readonly string description = $"a curve in {x.Name}";
    private readonly double below = -x.Quantile(0), above = x.Quantile(1);

    public Regressor Regressor => x;

    /// <summary>A spline, which shows at least a trace of any curve.</summary>
    public Curve Screen => field ??= IsSkewed && Logarithms.Length > 0 ? Logarithms[0] : Plain;

    /// <summary>On the regressor's own scale, and on logarithmic ones, which suit a curve that levels off.</summary>
    public IEnumerable<Curve> Splines => [Plain, .. Logarithms];

    /// <summary>On few rows a sharp bend or a step must be caught with one column.</summary>
    public Curve[] Knees => field ??= [.. Enumerable.Range(1, KneePlaces).SelectMany(KneeAndStep)];

    private bool IsSkewed => Math.Max(below, above) > Skewed * Math.Min(below, above);

    private Curve Plain => field ??= Spline(a => a, MostSegments);

    /// <summary>The one that shortens the longer tail comes first.</summary>
    private Curve[] Logarithms => field ??= [.. new[] { -below, above }
        .Where(end => end != 0)
        .OrderBy(Math.Abs)
        .Select((end, rank) => Spline(a => LogDistance(a, end), IsSkewed && rank == 0 ? MostSegments : 1))];

    /// <summary>A step, at the place where the residuals before and after it differ most.</summary>
    public Curve Jump(double[] residuals)
    {
        int[] rows = [.. Enumerable.Range(0, residuals.Length).OrderBy(row => x.Values[row])];
        double largest = -1, knot = 0;
        for (int place = JumpWindow; place <= rows.Length - JumpWindow; place++)
        {
            (double before, double after) = (x.Values[rows[place - 1]], x.Values[rows[place]]);
            double jump = 0;
            for (int i = 0; i < JumpWindow; i++) jump += residuals[rows[place + i]] - residuals[rows[place - 1 - i]];
            if (after - before <= Regressor.Tie || Math.Abs(jump) <= largest) continue;
            largest = Math.Abs(jump);
            knot = (before + after) / 2;
        }
        return new(description, [new(x, x, (a, _) => a > knot ? 1 : 0)]) { Tries = rows.Length };
    }

    /// <summary>From a little beyond one end, and signed so that it rises with the value.</summary>
    private static double LogDistance(double value, double end) =>
        -Math.Sign(end) * Math.Log(Math.Max(0, 1 - value / end) + 0.15);

    private static double Square(double value) => value * value;

    private static double Cube(double value) => value * value * value;

    private static double Positive(double value) => value > 0 ? value : 0;

    /// <summary>A line, a parabola, and then cubic splines of 1, 2, 4, 8 and 16 segments, cut at quantiles.</summary>
    /// <param name="scale">A rising function of the regressor.</param>
    private Curve Spline(Func<double, double> scale, int mostSegments)
    {
        double middle = scale(0);
        List<int> stops = [1, 2, 3];
        List<CurveColumn> columns =
        [
            new(x, x, (a, _) => scale(a) - middle),
            new(x, x, (a, _) => Square(scale(a) - middle)),
            new(x, x, (a, _) => Cube(scale(a) - middle)),
        ];
        for (int segments = 2; segments <= mostSegments && 4 * segments <= x.Values.Length; segments *= 2)
        {
            for (int cut = 1; cut < segments; cut += 2)
            {
                // Each piece points away from the median, which keeps it unlike the cubic.
                double knot = scale(x.Quantile((double)cut / segments));
                int side = 2 * cut < segments ? -1 : 1;
                columns.Add(new(x, x, (a, _) => Cube(Positive(side * (scale(a) - knot)))));
            }
            stops.Add(columns.Count);
        }
        return new(description, [.. columns], [.. stops]);
    }

    private IEnumerable<Curve> KneeAndStep(int place)
    {
        double knot = x.Quantile(place / (KneePlaces + 1.0));
        CurveColumn knee = new(x, x, (a, _) => Math.Abs(a - knot));
        CurveColumn step = new(x, x, (a, _) => Math.Abs(a - knot) < Regressor.Tie ? 0 : Math.Sign(a - knot));
        return [new(description, [knee]) { Tries = KneePlaces }, new(description, [step]) { Tries = KneePlaces }];
    }
}
