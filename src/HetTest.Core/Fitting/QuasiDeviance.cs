using System.Runtime.CompilerServices;
using HetTest.Core.Numerics;
using MathNet.Numerics.Integration;

namespace HetTest.Core.Fitting;

/// <summary>
/// ∫ from μ to y of (y − a) / σ²(a) da, for a variance spline on 0 to 1 that is floored, and constant beyond its ends.
/// The range is cut once into pieces on which Gauss's rule is accurate; a row then needs the rule only at its two ends.
/// </summary>
internal sealed class QuasiDeviance
{
    private static readonly GaussLegendreRule Rule = new(0, 1, 4);
    private readonly double[] nodes = Rule.Abscissas, weights = Rule.Weights;
    private Piece[] pieces = new Piece[256];
    private double[] lefts = new double[256];
    private int count;
    private VarianceSpline spline = null!;
    private double floor;

    public void Prepare(VarianceSpline variance, double varianceFloor)
    {
        (spline, floor, count) = (variance, varianceFloor, 0);
        for (int segment = 0; segment < spline.Segments; segment++) Cut(Integrate(segment, spline.Knot(segment), spline.Knot(segment + 1)), 0);
    }

    /// <param name="mean">Between 0 and 1.</param>
    [MethodImpl(Simd.Hot)]
    public double Of(double mean, double y)
    {
        double from = Math.Min(mean, y), to = Math.Max(mean, y), sum = 0;
        for (int i = Math.Max(0, Sorting.CountBelow(lefts.AsSpan(0, count), from) - 1); i < count && lefts[i] < to; i++)
        {
            Piece piece = pieces[i];
            if (piece.Left < from || piece.Right > to) piece = Integrate(piece.Segment, Math.Max(from, piece.Left), Math.Min(to, piece.Right));
            sum += (y - piece.Left) * piece.Mass - piece.Moment;
        }
        double beyond = y < 0 ? y * y / Variance(0, 0) : y > 1 ? (y - 1) * (y - 1) / Variance(spline.Segments - 1, 1) : 0;
        return Math.Abs(sum) + beyond / 2;
    }

    [MethodImpl(Simd.Inline)]
    private double Variance(int segment, double x) => spline.Value(segment, x) is var value && value > floor ? value : floor;

    [MethodImpl(Simd.Hot)]
    private void Cut(Piece whole, int depth)
    {
        double middle = (whole.Left + whole.Right) / 2;
        Piece first = Integrate(whole.Segment, whole.Left, middle), second = Integrate(whole.Segment, middle, whole.Right);

        // Where the floor sets in between an end and the nearest node, the rule cannot see it; the ends can.
        bool hasKink = Variance(whole.Segment, whole.Left) > floor != Variance(whole.Segment, whole.Right) > floor;
        if (depth < 2 || (hasKink && depth < 10) || (depth < 16 && Math.Abs(first.Mass + second.Mass - whole.Mass) > 1e-6 * whole.Mass))
        {
            Cut(first, depth + 1);
            Cut(second, depth + 1);
            return;
        }
        if (count == pieces.Length)
        {
            Array.Resize(ref pieces, 2 * count);
            Array.Resize(ref lefts, 2 * count);
        }
        (lefts[count], pieces[count++]) = (whole.Left, whole);
    }

    [MethodImpl(Simd.Hot)]
    private Piece Integrate(int segment, double left, double right)
    {
        double width = right - left, mass = 0, moment = 0;
        for (int q = 0; q < nodes.Length; q++)
        {
            double part = weights[q] / Variance(segment, left + width * nodes[q]);
            (mass, moment) = (mass + part, moment + part * nodes[q]);
        }
        return new(segment, left, right, mass * width, moment * width * width);
    }

    /// <param name="Mass">∫ 1 / σ².</param>
    /// <param name="Moment">∫ (a − Left) / σ².</param>
    private readonly record struct Piece(int Segment, double Left, double Right, double Mass, double Moment);
}
