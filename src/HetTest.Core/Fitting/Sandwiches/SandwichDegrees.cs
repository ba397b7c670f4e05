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

    private readonly Clusters clusters = new(regression.Design.Frame);
    private readonly int k = regression.Design.K;

    public double[] OfEach(double[][] combinations)
    {
        List<double> degrees = [];
        while (degrees.Count < combinations.Length)
        {
            IEnumerable<double[]> batch = combinations.Skip(degrees.Count).Take(Math.Max(1, MostCells / (k * k)));
            WishartMoments[] moments = [.. batch.Select(row => new WishartMoments([RowMatrix.Direction(row)]))];
            Accumulate(moments);

            // Where the estimate is always zero, this is 0/0.
            IEnumerable<double> found = moments.Select(sums => 2 * Math.Pow(sums.Mean[0][0], 2) / sums.TotalVariance);
            degrees.AddRange(found.Select(value => value > 1 ? value : 1));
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
                $"A test of {count} restrictions on {k} coefficients is too large for CR2. " +
                "Test fewer at a time, or use -Covariance CR1.");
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
