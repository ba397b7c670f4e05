using System.Runtime.CompilerServices;
using HetTest.Core.Numerics;
using MathNet.Numerics.Integration;

namespace HetTest.Core.Fitting.Splines;

/// <summary>
/// ∫ from μ to y of (y − a) / σ²(a) da, for a variance spline on 0 to 1 that is floored, and constant beyond its ends.
/// The range is cut once into pieces on which Gauss's rule is accurate; a row then needs the rule only at its two ends.
/// </summary>
internal sealed class QuasiDeviance
{
    // How often a segment is halved: always, around the onset of the floor, and until the rule is accurate.
    private const int FewestCuts = 2;
    private const int CutsAtKink = 10;
    private const int MostCuts = 16;
    private const double Accuracy = 1e-6;
    private const int FirstCapacity = 256;

    private static readonly GaussLegendreRule Rule = new(0, 1, 4);

    private readonly double[] nodes = Rule.Abscissas;
    private readonly double[] weights = Rule.Weights;
    private Piece[] pieces = new Piece[FirstCapacity];
    private double[] lefts = new double[FirstCapacity];
    private int count;
    private VarianceSpline spline = null!;
    private double floor;

    public void Prepare(VarianceSpline variance, double varianceFloor)
    {
        spline = variance;
        floor = varianceFloor;
        count = 0;
        for (int segment = 0; segment < spline.Segments; segment++)
        {
            Cut(Integrate(segment, spline.Knot(segment), spline.Knot(segment + 1)), depth: 0);
        }
    }

    /// <param name="mean">Between 0 and 1.</param>
    [MethodImpl(Simd.Hot)]
    public double Of(double mean, double y)
    {
        double from = Math.Min(mean, y);
        double to = Math.Max(mean, y);
        int first = Math.Max(0, Sorting.CountBelow(lefts.AsSpan(0, count), from) - 1);
        double sum = 0;
        for (int i = first; i < count && lefts[i] < to; i++)
        {
            Piece piece = pieces[i];
            if (piece.Left < from || piece.Right > to)
            {
                piece = Integrate(piece.Segment, Math.Max(from, piece.Left), Math.Min(to, piece.Right));
            }
            sum += (y - piece.Left) * piece.Mass - piece.Moment;
        }
        return Math.Abs(sum) + BeyondEnds(y);
    }

    [MethodImpl(Simd.Inline)]
    private double BeyondEnds(double y)
    {
        if (y < 0) return y * y / Variance(0, 0) / 2;
        return y > 1 ? (y - 1) * (y - 1) / Variance(spline.Segments - 1, 1) / 2 : 0;
    }

    [MethodImpl(Simd.Inline)]
    private double Variance(int segment, double x)
    {
        double value = spline.Value(segment, x);
        return value > floor ? value : floor;
    }

    [MethodImpl(Simd.Hot)]
    private void Cut(Piece whole, int depth)
    {
        double middle = (whole.Left + whole.Right) / 2;
        Piece first = Integrate(whole.Segment, whole.Left, middle);
        Piece second = Integrate(whole.Segment, middle, whole.Right);
        bool isRough = Math.Abs(first.Mass + second.Mass - whole.Mass) > Accuracy * whole.Mass;

        // Where the floor sets in between an end and the nearest node, the rule cannot see it; the ends can.
        bool startsAboveFloor = spline.Value(whole.Segment, whole.Left) > floor;
        bool endsAboveFloor = spline.Value(whole.Segment, whole.Right) > floor;
        bool hasKink = startsAboveFloor != endsAboveFloor;
        if (depth < FewestCuts || (hasKink && depth < CutsAtKink) || (isRough && depth < MostCuts))
        {
            Cut(first, depth + 1);
            Cut(second, depth + 1);
        }
        else
        {
            Keep(whole);
        }
    }

    [MethodImpl(Simd.Inline)]
    private void Keep(Piece piece)
    {
        if (count == pieces.Length)
        {
            Array.Resize(ref pieces, 2 * count);
            Array.Resize(ref lefts, 2 * count);
        }
        pieces[count] = piece;
        lefts[count] = piece.Left;
        count++;
    }

    [MethodImpl(Simd.Kernel)]
    private Piece Integrate(int segment, double left, double right)
    {
        double width = right - left;
        double mass = 0;
        double moment = 0;
        for (int q = 0; q < nodes.Length; q++)
        {
            double part = weights[q] / Variance(segment, left + width * nodes[q]);
            mass += part;
            moment += part * nodes[q];
        }
        return new(segment, left, right, mass * width, moment * width * width);
    }

    /// <param name="Mass">∫ 1 / σ².</param>
    /// <param name="Moment">∫ (a − Left) / σ².</param>
    private readonly record struct Piece(int Segment, double Left, double Right, double Mass, double Moment);
}
