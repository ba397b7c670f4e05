using System.Runtime.CompilerServices;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;

namespace HetTest.Core.Fitting.Sandwiches;

/// <summary>The covariance of a regression's coordinates, as estimated from its residuals.</summary>
/// <param name="Factor">A matrix S, row by row, with S S′ as the covariance.</param>
/// <param name="Degrees">Those of a t, where Satterthwaite's are not asked for.</param>
/// <param name="BlindSpots">What the residuals cannot tell.</param>
internal sealed record Sandwich(double[][] Factor, double Degrees, IReadOnlyList<BlindSpot> BlindSpots)
{
    /// <summary>The lag that Newey and West's estimate used.</summary>
    public int? Lag { get; init; }

    public int? ClusterCount { get; init; }

    /// <summary>Whether it is Newey and West's with a long lag, and so with few degrees of freedom.</summary>
    public bool IsPrewhitened { get; init; }

    /// <summary>Satterthwaite's degrees of freedom of the first coefficients, if they came at no extra pass.</summary>
    public double[] KnownDegrees { get; init; } = [];

    /// <summary>Null for the classical covariance, which is no sandwich.</summary>
    /// <param name="lag">For NeweyWest; null to have it chosen.</param>
    /// <param name="findsDegrees">Whether <see cref="KnownDegrees"/> would be of use.</param>
    public static Sandwich? Of(
        WeightedRegression regression,
        Covariance kind,
        int? lag,
        Workload workload,
        bool findsDegrees = false) =>
        kind switch
        {
            Covariance.Classical => null,
            Covariance.CR1 or Covariance.CR2 => ClusterSandwich.Of(regression, kind, findsDegrees, workload),
            Covariance.NeweyWest => NeweyWestSandwich.Of(regression, lag, workload),
            _ => RowSandwich.Of(regression, kind, workload),
        };

    /// <summary>Says which of these named combinations of the coordinates have a blind spot; null if none.</summary>
    public RestsOnOne? RestsOnOne(string[] names, double[][] combinations, Frame frame) =>
        Sandwiches.RestsOnOne.Find(BlindSpots, names, combinations, frame, areClusters: ClusterCount is not null);

    /// <summary>A factor of the covariance of these combinations of the coordinates.</summary>
    public double[][] FactorOf(double[][] combinations, WeightedRegression regression)
    {
        double rounding = Math.Min(regression.Design.Rounding, 1e-9 * regression.ResidualDeviation);
        return Array.ConvertAll(combinations, combination =>
        {
            // What rests only on rows with no residual has nothing but rounding here.
            double[] row = RowMatrix.Combine(combination, Factor);
            return RowMatrix.Length(row) <= rounding * RowMatrix.Length(combination) ? new double[row.Length] : row;
        });
    }
}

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
