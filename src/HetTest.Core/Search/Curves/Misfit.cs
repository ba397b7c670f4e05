using System.Runtime.CompilerServices;
using HetTest.Core.Numerics;

namespace HetTest.Core.Search.Curves;

/// <summary>Lack of fit: whether what the curves leave over is mostly what they miss, and not noise.</summary>
/// <param name="straightScale">That of the residuals without the curves.</param>
internal sealed class Misfit(Subsample rows, CurvedFit fit, double straightScale)
{
    // Correlations of neighbours: along one number in any data, and in all of them where the data is precise.
    private const double SmoothCurve = 0.7;
    private const double SmoothSurface = 0.3;

    // The dearer checks are kept for fits that leave these shares of the straight scale, or have few rows.
    private const double PreciseForNeighbours = 0.1;
    private const double PreciseForSweep = 0.01;
    private const int FewRows = 60;

    // The evidence of a curve that may take this share of the rows.
    private const double LeastEvidence = 12;
    private const double ShareOfRows = 0.85;

    public bool Shows(CurveCandidates candidates, Workload workload) =>
        fit.SurelyCurves && (fit.Curves.Any(IsSmoothAlong) || IsSmoothSurface() || Yields(candidates, workload));

    [MethodImpl(Simd.Hot)]
    private static int Nearest(double[][] axes, int row, double[] distances)
    {
        Array.Clear(distances, 0, distances.Length);
        foreach (double[] x in axes)
        {
            for (int i = 0; i < x.Length; i++) distances[i] += (x[i] - x[row]) * (x[i] - x[row]);
        }
        distances[row] = double.MaxValue;
        return Array.IndexOf(distances, Vectors.Range(distances).Least);
    }

    private bool IsSmoothAlong(FoundCurve curve) => curve.Finest.First.X is { DistinctCount: > 2 } x
        && TimeOrder.LagCorrelation(fit.Fit.Residuals, fit.Fit.Scale, x.Order) > SmoothCurve;

    /// <summary>Moran's I of each row with its nearest neighbour, which a fit alone makes a little negative.</summary>
    private bool IsSmoothSurface()
    {
        if (fit.Fit.Scale > PreciseForNeighbours * straightScale) return false;
        double[][] axes = [.. fit.Curves
            .SelectMany(curve => new[] { curve.Finest.First.X, curve.Finest.Second.X })
            .OfType<Regressor>()
            .Select(x => rows.Regressor(x.Column).Values)
            .Distinct()];
        if (axes.Length < 2) return false;

        double[] scores = fit.Fit.Bounded();
        double[] distances = new double[rows.Count];
        double products = scores.Select((score, row) => score * scores[Nearest(axes, row, distances)]).Sum();
        double expected = -0.8 * fit.Basis.Length / rows.Count;
        return products / Vectors.Dot(scores, scores) - expected > Math.Max(SmoothSurface, 4 / Math.Sqrt(rows.Count));
    }

    /// <summary>To a curve for which the search had no room.</summary>
    private bool Yields(CurveCandidates candidates, Workload workload)
    {
        if (rows.Count > FewRows && fit.Fit.Scale > PreciseForSweep * straightScale) return false;

        int most = Math.Min((int)(ShareOfRows * rows.Count), 4 * fit.Basis.Length + FewRows);
        double least = Math.Max(LeastEvidence, rows.Count / 10.0);
        return candidates.Sweep(new(rows, fit, most, [], workload)).Exists(curve => curve.Evidence > least);
    }
}
