using System.Runtime.CompilerServices;
using HetTest.Core.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace HetTest.Core.Fitting.Sandwiches;

/// <summary>
/// The covariance of Newey and West (1987), for errors that are correlated with their neighbours in time: the scores'
/// products up to L rows apart, with weights 1 − distance/(L + 1), times n/(n − k). That equals the products of their
/// moving sums over L + 1 rows, divided by L + 1, so the work does not grow with L.
/// </summary>
internal static class NeweyWestSandwich
{
    // Andrews and Monahan's bound, which keeps the autoregression away from a random walk.
    private const double MostPersistence = 0.97;

    // Scores that are this much smaller than the largest are rounding.
    private const double Negligible = 1e-9;

    /// <param name="lag">Null to prewhiten, with the lag and degrees of freedom of Lazarus et al. (2018).</param>
    public static Sandwich Of(WeightedRegression regression, int? lag, Workload workload)
    {
        int n = regression.Design.N;
        int k = regression.Design.K;
        if (lag >= n)
        {
            throw new HetTestException(
                ErrorId.TooFewRows,
                $"Too few rows: -Lag {lag} reaches beyond the {Wording.Count(n, "row")}. Lower it, or leave it out.");
        }
        int reach = lag ?? (int)Math.Ceiling(1.3 * Math.Sqrt(n));
        double[][] scores = Scores(regression);
        double[][] factor = lag is null && k > 0
            ? PrewhitenedFactor(scores, reach, workload)
            : BartlettFactor(scores, reach, workload);
        double degrees = lag is null ? Math.Min(n - k, 1.5 * n / (reach + 1)) : n - k;
        double inflation = (double)n / (n - k);
        return new(RowMatrix.Scaled(factor, Math.Sqrt(inflation)), degrees, BlindSpot.OfRows(regression))
        {
            Lag = reach,
            IsPrewhitened = lag is null,
        };
    }

    /// <summary>Each column of the basis times the residuals, in time order.</summary>
    private static double[][] Scores(WeightedRegression regression)
    {
        double[]? times = regression.Design.Frame.OrderValues();
        int[] order = times is null ? [.. Enumerable.Range(0, regression.Design.N)] : Sorting.Order(times);
        double[] residuals = regression.Residuals;
        return Array.ConvertAll(regression.Basis.Columns, q => Array.ConvertAll(order, row => q[row] * residuals[row]));
    }

    [MethodImpl(Simd.Hot)]
    private static double[][] BartlettFactor(double[][] scores, int lag, Workload workload)
    {
        if (scores.Length == 0) return [];
        int n = scores[0].Length;
        OuterProducts sum = new(scores.Length, n + lag, workload);
        double[] window = new double[scores.Length];
        for (int end = 0; end < n + lag; end++)
        {
            for (int j = 0; j < window.Length; j++)
            {
                if (end < n) window[j] += scores[j][end];
                if (end > lag) window[j] -= scores[j][end - lag - 1];
            }
            sum.Add(window);
        }
        return RowMatrix.Scaled(sum.Factor(), 1 / Math.Sqrt(lag + 1));
    }

    /// <summary>With u_t = A u_(t−1) + v_t: the estimate for v, carried back by (I − A)⁻¹.</summary>
    private static double[][] PrewhitenedFactor(double[][] scores, int lag, Workload workload)
    {
        Matrix<double> a = Autoregression(scores, workload);
        double[][] innovations = Array.ConvertAll(scores, score => score.AsSpan(1).ToArray());
        for (int i = 0; i < scores.Length; i++)
        {
            workload.ThrowIfCancelled();
            for (int j = 0; j < scores.Length; j++) Vectors.AddScaled(innovations[i], -a[i, j], scores[j]);
        }
        Matrix<double> recolour = (Matrix<double>.Build.DenseIdentity(scores.Length) - a).Inverse();
        return RowMatrix.Multiply(recolour.ToRowArrays(), BartlettFactor(innovations, lag, workload));
    }

    /// <summary>A, by least squares. It is bounded for whitened scores, so their units do not matter.</summary>
    private static Matrix<double> Autoregression(double[][] scores, Workload workload)
    {
        int k = scores.Length;
        Matrix<double> pairs = Matrix<double>.Build.DenseOfRowArrays(FactorOfNeighbours(scores, workload));
        var earlier = pairs.SubMatrix(0, k, 0, k).Svd();
        double Inverted(double size) => size > Negligible * earlier.L2Norm ? 1 / size : 0;
        Matrix<double> colour = earlier.U * earlier.W;
        Matrix<double> whiten = earlier.W.Map(Inverted) * earlier.U.Transpose();
        var white = (whiten * pairs.SubMatrix(k, k, 0, k) * earlier.VT.Transpose()).Svd();
        Matrix<double> bounded = white.U * white.W.PointwiseMinimum(MostPersistence) * white.VT;
        return colour * bounded * whiten;
    }

    /// <summary>The triangular factor of the products of [u_(t−1), u_t].</summary>
    [MethodImpl(Simd.Hot)]
    private static double[][] FactorOfNeighbours(double[][] scores, Workload workload)
    {
        int k = scores.Length;
        OuterProducts sum = new(2 * k, scores[0].Length, workload);
        double[] pair = new double[2 * k];
        for (int t = 1; t < scores[0].Length; t++)
        {
            for (int j = 0; j < k; j++)
            {
                pair[j] = scores[j][t - 1];
                pair[k + j] = scores[j][t];
            }
            sum.Add(pair);
        }
        return sum.Factor();
    }
}
