using System.Runtime.CompilerServices;
using HetTest.Core.Numerics;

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
