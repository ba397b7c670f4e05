using System.Runtime.CompilerServices;
using HetTest.Core.Numerics;
using MathNet.Numerics.Integration;

namespace HetTest.Core.Fitting.Splines;

/// <summary>The variance as a spline in the fitted mean, with its number of segments chosen from the data.</summary>
internal sealed class VarianceCurve
{
    private const int MostSegments = 15;
    private const double SamePosition = 1e-12;

    private readonly int n;
    private readonly double rounding;
    private readonly VarianceSpline[] candidates;
    private readonly QuasiDeviance deviance = new();

    // In the order of the fitted means, whose range is mapped onto 0 to 1.
    private readonly int[] rows;
    private readonly double[] positions;
    private readonly double[] preparedPositions;
    private readonly double[] squares;
    private double range;

    private VarianceSpline? chosen;
    private double floor;

    /// <param name="rounding">A range of fitted means that is as good as none.</param>
    public VarianceCurve(int n, double rounding)
    {
        this.n = n;
        this.rounding = rounding;
        int mostSegments = Math.Min(MostSegments, n / 2 - 3);
        candidates = [.. Enumerable.Range(1, mostSegments).Select(segments => new VarianceSpline(segments))];
        rows = new int[n];
        positions = new double[n];
        preparedPositions = new double[n];
        squares = new double[n];
        Weights = new double[n];
    }

    /// <summary>Each row's reciprocal variance.</summary>
    public double[] Weights { get; }

    /// <summary>Forgets the order and the splines that earlier fits have left.</summary>
    public void Reset()
    {
        preparedPositions.AsSpan().Clear();
        for (int i = 0; i < n; i++) rows[i] = i;
    }

    /// <summary>Sets the <see cref="Weights"/>. False if the means take too few values for a spline.</summary>
    [MethodImpl(Simd.Hot)]
    public bool TryFit(double[] mean, double[] residuals, double varianceFloor)
    {
        floor = varianceFloor;
        if (!TryPrepare(mean)) return false;
        for (int i = 0; i < n; i++) squares[i] = residuals[rows[i]] * residuals[rows[i]];
        chosen = Choose();
        if (chosen is null) return false;
        for (int segment = 0; segment < chosen.Segments; segment++)
        {
            for (int i = chosen.Start(segment); i < chosen.Start(segment + 1); i++)
            {
                Weights[rows[i]] = 1 / Math.Max(floor, chosen.Value(segment, preparedPositions[i]));
            }
        }
        return true;
    }

    /// <summary>Σ ∫ from μ to y of (y − a) / σ²(a) da, by the last fit.</summary>
    /// <param name="rootWeights">What the residuals, but not the means, were scaled by.</param>
    [MethodImpl(Simd.Hot)]
    public double SumIntegrals(double[] residuals, double[]? rootWeights)
    {
        deviance.Prepare(chosen!, floor);
        double sum = 0;
        for (int i = 0; i < n; i++)
        {
            double unit = range * (rootWeights?[rows[i]] ?? 1);
            double mean = preparedPositions[i];
            sum += unit * unit * deviance.Of(mean, mean + residuals[rows[i]] / unit);
        }
        return sum;
    }

    [MethodImpl(Simd.Hot)]
    private VarianceSpline? Choose()
    {
        VarianceSpline? best = null;
        double least = double.PositiveInfinity;
        foreach (VarianceSpline spline in candidates)
        {
            if (spline.Segments == 0) continue;
            double criterion = spline.Fit(preparedPositions, squares, floor) + 2 * (spline.Segments + 2);
            if (!(criterion < least)) continue;
            best = spline;
            least = criterion;
        }
        return best;
    }

    /// <summary>Sorts the means and prepares the splines. With one predictor, once is enough.</summary>
    [MethodImpl(Simd.Hot)]
    private bool TryPrepare(double[] mean)
    {
        Locate(mean);
        if (range > rounding && IsAsPrepared()) return true;
        for (int i = 0; i < n; i++) positions[i] = mean[rows[i]];
        Array.Sort(positions, rows);
        Locate(mean);
        if (!(range > rounding)) return false;
        positions.CopyTo(preparedPositions, 0);
        foreach (VarianceSpline spline in candidates) spline.Prepare(preparedPositions);
        return true;
    }

    /// <summary>Maps the means onto 0 to 1, supposing that the rows are in order.</summary>
    [MethodImpl(Simd.Hot)]
    private void Locate(double[] mean)
    {
        double lowest = mean[rows[0]];
        range = mean[rows[n - 1]] - lowest;
        for (int i = 0; i < n; i++) positions[i] = (mean[rows[i]] - lowest) / range;
    }

    [MethodImpl(Simd.Hot)]
    private bool IsAsPrepared()
    {
        for (int i = 0; i < n; i++)
        {
            if (!(Math.Abs(positions[i] - preparedPositions[i]) < SamePosition)) return false;
        }
        return true;
    }
}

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
