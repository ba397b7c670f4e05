using System.Runtime.CompilerServices;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;

namespace HetTest.Core.Fitting.Sandwiches;

/// <summary>
/// The heteroskedasticity-consistent covariances of White (1980), MacKinnon and White (1985), Cribari-Neto (2004),
/// Cribari-Neto and da Silva (2011), and Cribari-Neto, Souza and Vasconcellos (2007): Σ q q′ e²/(1 − h)^power.
/// </summary>
internal static class RowSandwich
{
    public static Sandwich Of(WeightedRegression regression, Covariance kind, Workload workload)
    {
        Design design = regression.Design;
        List<BlindSpot> spots = BlindSpot.OfRows(regression);
        if (spots.Count > 0 && kind is not (Covariance.HC0 or Covariance.HC1))
        {
            RestsOnOne lone = RestsOnOne.Find(spots, regression.Terms, regression.Map, design.Frame, areClusters: false)
                ?? new(regression.Terms, [design.Frame.SourceRow(spots[0].Row)], AreClusters: false);
            throw new HetTestException(
                ErrorId.LeverageOne,
                $"{kind} standard errors are undefined: {lone.Cause}. {lone.Remedy}");
        }

        double[] deviations = Deviations(regression, kind);
        double unit = Vectors.Rescale(deviations);
        double[][] factor = FactorOfScores(regression.Basis.Columns, deviations, workload);
        return new(RowMatrix.Scaled(factor, unit), design.N - design.K, spots);
    }

    /// <summary>Each row's own estimate of its standard deviation: the residual, inflated by its leverage.</summary>
    [MethodImpl(Simd.Hot)]
    private static double[] Deviations(WeightedRegression regression, Covariance kind)
    {
        int n = regression.Design.N;
        int k = regression.Design.K;
        double[] leverage = regression.Leverage;
        double hc5Cap = Math.Max(4, 0.7 * n * Vectors.MaxAbs(leverage) / k);
        double[] deviations = new double[n];
        for (int i = 0; i < n; i++)
        {
            double relative = n * leverage[i] / k;
            double left = 1 - leverage[i];
            deviations[i] = regression.Residuals[i] / kind switch
            {
                Covariance.HC0 => 1,
                Covariance.HC1 => Math.Sqrt((double)(n - k) / n),
                Covariance.HC2 => Math.Sqrt(left),
                Covariance.HC3 => left,
                Covariance.HC4 => Math.Pow(left, Math.Min(4, relative) / 2),
                Covariance.HC4m => Math.Pow(left, (Math.Min(1, relative) + Math.Min(1.5, relative)) / 2),
                Covariance.HC5 => Math.Pow(left, Math.Min(hc5Cap, relative) / 4),
                _ => throw new ArgumentOutOfRangeException(nameof(kind)),
            };
        }
        return deviations;
    }

    [MethodImpl(Simd.Hot)]
    private static double[][] FactorOfScores(double[][] q, double[] deviations, Workload workload)
    {
        OuterProducts sum = new(q.Length, deviations.Length, workload);
        double[] score = new double[q.Length];
        for (int i = 0; i < deviations.Length; i++)
        {
            for (int j = 0; j < q.Length; j++) score[j] = q[j][i] * deviations[i];
            sum.Add(score);
        }
        return sum.Factor();
    }
}
