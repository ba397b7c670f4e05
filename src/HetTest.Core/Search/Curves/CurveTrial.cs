using System.Runtime.CompilerServices;
using HetTest.Core.Fitting;
using HetTest.Core.Numerics;

namespace HetTest.Core.Search.Curves;

/// <summary>Score tests of curves against one fit: the F statistic of its bounded residuals on their columns.</summary>
internal sealed class CurveTrial
{
    /// <summary>The evidence that earns a closer look: p = 0.05.</summary>
    public const double Sign = 3;

    // An exact curve leaves nothing but rounding, so at least this share of the total counts as unexplained.
    private const double LeastUnexplained = 1e-9;

    private readonly Subsample rows;
    private readonly int mostColumns;
    private readonly List<double[]> room;
    private readonly Workload workload;
    private readonly double total;

    /// <param name="mostColumns">For the mean and a curve together.</param>
    /// <param name="room">For columns. One trial leaves it to the next.</param>
    [MethodImpl(Simd.Hot)]
    public CurveTrial(Subsample rows, CurvedFit current, int mostColumns, List<double[]> room, Workload workload)
    {
        this.rows = rows;
        this.mostColumns = mostColumns;
        this.room = room;
        this.workload = workload;
        Current = current;

        // They level off, but do not redescend: far rows on one side may be a bend that the fit has let go of.
        double nuSquares = StudentFit.Nu * current.Fit.Scale * current.Fit.Scale;
        Scores = [.. current.Fit.Residuals];
        foreach (ref double e in Scores.AsSpan()) e /= Math.Sqrt(nuSquares + e * e);
        ColumnPairs.Residualize(Scores, current.Basis);
        total = Vectors.Dot(Scores, Scores);
    }

    public CurvedFit Current { get; }

    public double[] Scores { get; }

    /// <summary>Null if no degree of the curve has room, or shows anything.</summary>
    [MethodImpl(Simd.Hot)]
    public FoundCurve? Try(Curve curve)
    {
        double[][] basis = Current.Basis;
        List<CurveColumn> added = [];
        double explained = 0;
        using RowBuffer left = new(rows.Count);
        using RowBuffer leverage = new(rows.Count);
        Scores.CopyTo(left.Values);
        leverage.Values.Clear();
        (int Count, double Evidence) best = default;
        foreach (List<CurveColumn> degree in curve.Degrees())
        {
            workload.ThrowIfCancelled();
            degree.RemoveAll(Current.Has);
            if (degree.Count == 0) continue;
            bool isPromising = best.Evidence > Sign && added.Count <= 2 * best.Count;
            if (added.Count >= curve.Patience && !isPromising) break;

            // The model may have one of the columns already.
            if (basis.Length + degree.Count - 1 > mostColumns) break;
            foreach (CurveColumn column in degree)
            {
                if (room.Count == added.Count) room.Add(new double[rows.Count]);
                if (!GramSchmidt.TryAppend(ref basis, column.Fill(room[added.Count], rows))) continue;
                added.Add(column);
                double coordinate = Vectors.Dot(basis[^1], Scores);
                explained += coordinate * coordinate;
                Vectors.AddScaled(left.Values, -coordinate, basis[^1]);
                Vectors.AddSquares(leverage.Values, basis[^1]);
            }
            if (basis.Length > mostColumns) break;

            double degrees = (rows.Count - basis.Length) / Noisiness(left.Values, leverage.Values, added.Count);
            double evidence = Evidence(explained / total, added.Count, degrees) - Math.Log(curve.Tries);
            if (evidence > best.Evidence) best = (added.Count, evidence);
        }
        return best.Count == 0 ? null : new(curve, added.GetRange(0, best.Count), best.Evidence);
    }

    /// <summary>
    /// White's correction, since a noisy stretch looks like a curve: how much more is left over where the new columns
    /// have their leverage than elsewhere.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private static double Noisiness(Span<double> left, Span<double> leverage, int columns)
    {
        double local = 0;
        for (int i = 0; i < left.Length; i++) local += leverage[i] * left[i] * left[i];
        double ratio = local / columns / (Vectors.Dot(left, left) / left.Length);
        return ratio > 1 ? ratio : 1;
    }

    /// <summary>
    /// −log p, which cannot underflow: Bartlett's χ² for the likelihood ratio, and Inglot's formula for its tail.
    /// </summary>
    public static double Evidence(double share, int q, double residualDegrees)
    {
        double unexplained = Math.Max(1 - share, LeastUnexplained);
        double ratio = -(residualDegrees + q / 2.0 - 1) * Math.Log(unexplained);
        if (q == 0 || !(ratio > q)) return 0;
        return (ratio - q - q * Math.Log(ratio / q) + Math.Log(Math.PI / q)) / 2 + Math.Log(ratio - q + 2);
    }
}
