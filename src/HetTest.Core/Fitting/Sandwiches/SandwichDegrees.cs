using System.Runtime.CompilerServices;
using HetTest.Core.Input.Cells;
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

/// <summary>
/// The mean and the total variance of CR2's estimate for some combinations C of the coordinates, when the errors are
/// standard normal. Let U = (I − B B′)^(−½) B C for a cluster, and T = B′U. Then the scores of clusters g and h have
/// the covariance P = U′U − T′T if g = h, and −T_g′T_h otherwise, and
///
///     mean = Σ_g P,    total variance = Σ_g Σ_h tr(P P) + tr(P)².
///
/// The sum over h is carried along as sums of products of T, which makes the work linear in the clusters.
/// </summary>
internal sealed class WishartMoments(double[][] combinations)
{
    private readonly int count = combinations.Length;
    private readonly int k = combinations[0].Length;
    private readonly double[][] u = Vectors.Columns(combinations.Length, combinations[0].Length);

    // The columns of T, end to end.
    private readonly double[] t = new double[Cells(combinations)];

    // The quadratic form in t that gives a cluster's terms with all the earlier ones.
    private readonly double[][] earlier = Vectors.Columns(Cells(combinations), Cells(combinations));

    public double[][] Mean { get; } = Vectors.Columns(combinations.Length, combinations.Length);

    public double TotalVariance { get; private set; }

    /// <summary>For one combination. They are at least 1, unless its estimate is always zero and this is 0/0.</summary>
    public double DegreesOfOne
    {
        get
        {
            double degrees = 2 * Mean[0][0] * Mean[0][0] / TotalVariance;
            return degrees > 1 ? degrees : 1;
        }
    }

    /// <param name="block">Adjusted.</param>
    [MethodImpl(Simd.Hot)]
    public void Add(ClusterBlock block)
    {
        for (int s = 0; s < count; s++)
        {
            for (int i = 0; i < block.Count; i++) u[s][i] = Vectors.Dot(block.Adjusted[i], combinations[s]);
            block.Combine(u[s], block.Basis, Column(s));
        }
        AddOwnTerms(block.Count);
        for (int cell = 0; cell < t.Length; cell++)
        {
            if (t[cell] != 0) TotalVariance += 2 * t[cell] * Vectors.Dot(t, earlier[cell]);
        }
        Remember();
    }

    private static int Cells(double[][] combinations) => combinations.Length * combinations[0].Length;

    private Span<double> Column(int s) => t.AsSpan(s * k, k);

    [MethodImpl(Simd.Hot)]
    private void AddOwnTerms(int rows)
    {
        double trace = 0;
        for (int s = 0; s < count; s++)
        {
            for (int r = 0; r < count; r++)
            {
                double covariance = Vectors.Dot(u[s].AsSpan(0, rows), u[r]) - Vectors.Dot(Column(s), Column(r));
                Mean[s][r] += covariance;
                TotalVariance += covariance * covariance;
                if (r == s) trace += covariance;
            }
        }
        TotalVariance += trace * trace;
    }

    [MethodImpl(Simd.Hot)]
    private void Remember()
    {
        for (int s = 0; s < count; s++)
        {
            for (int a = 0; a < k; a++)
            {
                // The first product gives tr(P)², and the others give tr(P P).
                double[] row = earlier[s * k + a];
                if (t[s * k + a] != 0) Vectors.AddScaled(row, t[s * k + a], t);
                for (int r = 0; r < count; r++)
                {
                    if (t[r * k + a] != 0) Vectors.AddScaled(row.AsSpan(r * k, k), t[r * k + a], Column(s));
                }
            }
        }
    }
}
