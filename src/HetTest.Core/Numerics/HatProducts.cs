using System.Runtime.CompilerServices;

namespace HetTest.Core.Numerics;

/// <summary>Sums over a hat matrix H = V V', for orthonormal columns V, without forming that n by n matrix.</summary>
internal static class HatProducts
{
    public static double[] Diagonal(double[][] v, int rows)
    {
        double[] diagonal = new double[rows];
        foreach (double[] column in v) Vectors.AddSquares(diagonal, column);
        return diagonal;
    }

    /// <summary>x'H y.</summary>
    public static double Form(double[][] v, ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        double sum = 0;
        foreach (double[] column in v) sum += Vectors.Dot(x, column) * Vectors.Dot(y, column);
        return sum;
    }

    /// <summary>x'H x: the explained sum of squares of a regression of x on V.</summary>
    public static double Explained(ReadOnlySpan<double[]> v, ReadOnlySpan<double> x)
    {
        double sum = 0;
        foreach (double[] column in v)
        {
            double coordinate = Vectors.Dot(x, column);
            sum += coordinate * coordinate;
        }
        return sum;
    }

    /// <summary>Adds factor W'(H∘H)W to a packed triangle. The length of <paramref name="scratch"/> is the number of rows.</summary>
    [MethodImpl(Simd.Hot)]
    public static void AddSquaredForm(ReadOnlySpan<double[]> v, double[][] w, double factor, double[] packed, Span<double> scratch, Workload workload)
    {
        Span<double> moments = stackalloc double[w.Length];
        for (int i = 0; i < v.Length; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                workload.ThrowIfCancelled();
                Vectors.Multiply(scratch, v[i], v[j]);
                for (int a = 0, cell = 0; a < w.Length; a++)
                {
                    moments[a] = Vectors.Dot(scratch, w[a]);
                    double scaled = (i == j ? factor : 2 * factor) * moments[a];
                    for (int b = 0; b <= a; b++) packed[cell++] += scaled * moments[b];
                }
            }
        }
    }

    /// <summary>The sum of all entries of A∘H∘H, for A = U U': the sum over a, i and j of the squares of Σ u_a v_i v_j.</summary>
    [MethodImpl(Simd.Hot)]
    public static double TripleSum(double[][] u, double[][] v, int rows, Workload workload)
    {
        // With U = V the moments are symmetric in all three indices, so each is taken once, with a <= j <= i.
        const int Chunk = 1024;
        bool isSymmetric = u == v;
        double[] product = new double[Math.Min(rows, Chunk)], moments = new double[u.Length * v.Length];
        double sum = 0;
        for (int i = 0; i < v.Length; i++)
        {
            moments.AsSpan().Clear();
            for (int start = 0; start < rows; start += Chunk)
            {
                workload.ThrowIfCancelled();
                Span<double> part = product.AsSpan(0, Math.Min(Chunk, rows - start));
                for (int j = 0; j <= i; j++)
                {
                    Vectors.Multiply(part, v[i].AsSpan(start), v[j].AsSpan(start));
                    for (int a = isSymmetric ? j : u.Length - 1; a >= 0; a--) moments[j * u.Length + a] += Vectors.Dot(part, u[a].AsSpan(start));
                }
            }
            for (int j = 0; j <= i; j++)
            {
                for (int a = 0; a < u.Length; a++)
                {
                    int orders = !isSymmetric ? (i == j ? 1 : 2) : a == i ? 1 : a == j || i == j ? 3 : 6;
                    sum += orders * moments[j * u.Length + a] * moments[j * u.Length + a];
                }
            }
        }
        return sum;
    }
}
