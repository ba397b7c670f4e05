using System.Runtime.CompilerServices;
using HetTest.Core.Input.Cells;
using HetTest.Core.Numerics;

namespace HetTest.Core.Fitting.Sandwiches;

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
