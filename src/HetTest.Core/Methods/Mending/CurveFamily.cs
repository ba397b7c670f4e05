using System.Runtime.CompilerServices;
using HetTest.Core.Numerics;

namespace HetTest.Core.Methods.Mending;

/// <summary>The curves that are tried along one regressor, whose median is 0.</summary>
internal sealed class CurveFamily(Regressor x)
{
    private const int MostSegments = 16;
    private const int FewestRowsInSegment = 4;
    private const int KneePlaces = 5;
    private const int RowsBesideJump = 4;
    private const int Cubic = 3;

    // A regressor is skewed when it reaches this many times as far to one side of its median as to the other.
    private const double Skewed = 3;

    /// <summary>The columns of a line, of a parabola, and of cubic splines of 1, 2, 4, 8 and 16 segments.</summary>
    public static readonly int[] SplineStops = [1, 2, 3, 4, 6, 10, 18];

    private readonly string description = $"a curve in {x.Name}";
    private readonly double least = x.Quantile(0);
    private readonly double most = x.Quantile(1);

    public Regressor Regressor => x;

    /// <summary>A spline, which shows at least a trace of any curve.</summary>
    public Curve Screen => IsSkewed && Logarithms.Length == 2 ? Logarithms[0] : Plain;

    /// <summary>The columns of the <see cref="Screen"/>, to multiply another regressor's.</summary>
    public Partner[] ScreenPartners => field ??= [.. Screen.Columns.Select(column => new Partner(column))];

    /// <summary>On the regressor's own scale, and on logarithmic ones, which suit a curve that levels off.</summary>
    public IEnumerable<Curve> Splines => [Plain, .. Logarithms];

    /// <summary>On few rows a sharp bend or a step must be caught with one column.</summary>
    public Curve[] Knees => field ??= MakeKnees();

    private bool IsSkewed => Math.Max(-least, most) > Skewed * Math.Min(-least, most);

    private Curve Plain => field ??= Spline(logEnd: 0, MostSegments);

    /// <summary>The one that shortens the longer tail comes first.</summary>
    private Curve[] Logarithms => field ??= MakeLogarithms();

    /// <summary>A step, at the place where the residuals before and after it differ most.</summary>
    public Curve Jump(double[] residuals)
    {
        IReadOnlyList<int> rows = x.RowsInOrder;
        double largest = -1;
        double knot = 0;
        for (int place = RowsBesideJump; place <= rows.Count - RowsBesideJump; place++)
        {
            double before = x.Values[rows[place - 1]];
            double after = x.Values[rows[place]];
            double jump = 0;
            for (int i = 0; i < RowsBesideJump; i++)
            {
                jump += residuals[rows[place + i]] - residuals[rows[place - 1 - i]];
            }
            if (after - before <= Regressor.Tie || Math.Abs(jump) <= largest) continue;
            largest = Math.Abs(jump);
            knot = (before + after) / 2;
        }
        return new(description, [new(x, Power: 1, Piece.Sign, knot)]) { Tries = rows.Count };
    }

    /// <summary>The powers up to a cubic, and then pieces that keep halving its segments at quantiles.</summary>
    [MethodImpl(Simd.Hot)]
    private Curve Spline(double logEnd, int mostSegments)
    {
        int finest = 1;
        while (2 * finest <= Math.Min(mostSegments, x.Values.Length / FewestRowsInSegment)) finest *= 2;
        CurveColumn[] columns = new CurveColumn[finest + 2];
        int count = 0;
        for (int power = 1; power <= Cubic; power++) columns[count++] = new(x, power) { LogEnd = logEnd };
        for (int segments = 2; segments <= finest; segments *= 2)
        {
            for (int cut = 1; cut < segments; cut += 2)
            {
                // Each piece points away from the median, which keeps it unlike the cubic.
                Piece side = 2 * cut < segments ? Piece.Below : Piece.Above;
                columns[count++] = new(x, Cubic, side, x.Quantile((double)cut / segments)) { LogEnd = logEnd };
            }
        }
        return new(description, columns, SplineStops);
    }

    private Curve[] MakeLogarithms()
    {
        bool isLeastNearer = -least <= most;
        double nearEnd = isLeastNearer ? least : most;
        double farEnd = isLeastNearer ? most : least;
        Curve fromFarEnd = Spline(farEnd, mostSegments: 1);
        if (nearEnd == 0) return [fromFarEnd];
        Curve fromNearEnd = Spline(nearEnd, IsSkewed ? MostSegments : 1);
        return [fromNearEnd, fromFarEnd];
    }

    [MethodImpl(Simd.Hot)]
    private Curve[] MakeKnees()
    {
        Curve[] curves = new Curve[2 * KneePlaces];
        for (int place = 0; place < KneePlaces; place++)
        {
            double knot = x.Quantile((place + 1.0) / (KneePlaces + 1));
            curves[2 * place] = new(description, [new(x, Power: 1, Piece.Above, knot)]) { Tries = KneePlaces };
            curves[2 * place + 1] = new(description, [new(x, Power: 1, Piece.Sign, knot)]) { Tries = KneePlaces };
        }
        return curves;
    }
}
