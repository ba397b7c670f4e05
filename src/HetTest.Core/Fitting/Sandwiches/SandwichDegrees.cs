using System.Runtime.CompilerServices;
using HetTest.Core.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace HetTest.Core.Fitting.Sandwiches;

/// <summary>
/// The degrees of freedom of CR2, and so of HC2, whose clusters are single rows. They are those of the Wishart
/// distribution that has the estimate's mean and total variance when the errors are independent and alike: Bell and
/// McCaffrey's (2002) for one combination of the coordinates, and Pustejovsky and Tipton's (2018) for several.
/// </summary>
internal sealed class SandwichDegrees(WeightedRegression regression, Workload workload)
{
    // The numbers that the sums of one pass over the clusters may hold.
    private const int MostCells = 9_000_000;

    private readonly int k = regression.Design.K;

    /// <summary>Empty sums for the coefficients from this one on, as many as one pass may hold.</summary>
    public static WishartMoments[] Batch(WeightedRegression regression, int first)
    {
        int size = MostCells / Math.Max(1, regression.Design.K * regression.Design.K);
        IEnumerable<double[]> coefficients = regression.Map.Skip(first).Take(Math.Max(1, size));
        return [.. coefficients.Select(row => new WishartMoments([RowMatrix.Direction(row)]))];
    }

    /// <param name="known">Those of the first coefficients, which an earlier pass has found.</param>
    public double[] OfCoefficients(IEnumerable<double> known)
    {
        List<double> degrees = [.. known];
        while (degrees.Count < k)
        {
            WishartMoments[] moments = Batch(regression, degrees.Count);
            Accumulate(moments);
            degrees.AddRange(moments.Select(sums => sums.DegreesOfOne));
        }
        return [.. degrees];
    }

    /// <param name="combinations">Orthonormal, and with a covariance that is not singular.</param>
    public double OfAll(double[][] combinations)
    {
        int count = combinations.Length;
        if (Math.Pow(count * k, 2) > MostCells)
        {
            throw new HetTestException(
                ErrorId.LimitExceeded,
                $"A test of {count} restrictions on {k} coefficients is too large for Satterthwaite's method. " +
                "Test fewer at a time, or use -Covariance HC3, or CR1 with clusters.");
        }
        WishartMoments raw = new(combinations);
        Accumulate([raw]);
        Matrix<double> whitener = Matrix<double>.Build.DenseOfRowArrays(raw.Mean).Cholesky().Factor.Inverse();
        WishartMoments standardized = new(RowMatrix.Multiply(whitener.ToRowArrays(), combinations));
        Accumulate([standardized]);
        return count * (count + 1) / standardized.TotalVariance;
    }

    [MethodImpl(Simd.Hot)]
    private void Accumulate(WishartMoments[] moments)
    {
        Clusters clusters = new(regression.Design.Frame);
        ClusterBlock block = new(regression, workload);
        for (int cluster = 0; cluster < clusters.Count; cluster++)
        {
            workload.ThrowIfCancelled();
            block.Load(clusters[cluster]);
            block.Adjust();
            foreach (WishartMoments sums in moments) sums.Add(block);
        }
    }
}
