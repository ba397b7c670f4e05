using System.Runtime.CompilerServices;
using HetTest.Core.Numerics.Blocks;

namespace HetTest.Core.Numerics;

/// <summary>Sums over a hat matrix H = V V′ with orthonormal V, without forming that n by n matrix.</summary>
internal static class HatProducts
{
    // So many rows of every column stay in the cache while all their products are taken.
    private const int Chunk = 1024;

    public static double[] Diagonal(double[][] v, int rows)
    {
        double[] diagonal = new double[rows];
        foreach (double[] column in v) Vectors.AddSquares(diagonal, column);
        return diagonal;
    }

    /// <summary>The greatest value of the <see cref="Diagonal"/>, without room for all of it.</summary>
    public static double LargestDiagonal(double[][] v, int rows)
    {
        double[] room = new double[Math.Min(Chunk, rows)];
        double largest = 0;
        for (int start = 0; start < rows; start += Chunk)
        {
            Span<double> part = room.AsSpan(0, Math.Min(Chunk, rows - start));
            part.Clear();
            foreach (double[] column in v) Vectors.AddSquares(part, column.AsSpan(start));
            largest = Math.Max(largest, Vectors.MaxAbs(part));
        }
        return largest;
    }

    /// <summary>x′H y.</summary>
    public static double Form(double[][] v, ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        double sum = 0;
        foreach (double[] column in v) sum += Vectors.Dot(x, column) * Vectors.Dot(y, column);
        return sum;
    }

    /// <summary>x′H x: the explained sum of squares of a regression of x on V.</summary>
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

    /// <summary>W′(H∘H)W, as a packed triangle.</summary>
    public static double[] SquaredForm(Basis v, Basis w, Workload workload)
    {
        double[] packed = new double[Cholesky.PackedLength(w.Rank)];
        if (RowBlocks.Find(v, w) is { } blocks)
        {
            BlockBasis sparseW = BlockBasis.Of(w, blocks);
            double[] form = SquaredForm(BlockBasis.Of(v, blocks), sparseW, v.Rows, workload);
            new Rotation(sparseW, blocks, w.Columns).RotateMatrix(form, packed);
        }
        else
        {
            AddSquaredForm(v.Columns, w.Columns, 1, packed, new double[v.Rows], workload);
        }
        return packed;
    }

    /// <summary>Adds factor W′(H∘H)W to a packed triangle.</summary>
    /// <param name="scratch">Its length is the number of rows.</param>
    [MethodImpl(Simd.Hot)]
    public static void AddSquaredForm(
        ReadOnlySpan<double[]> v,
        double[][] w,
        double factor,
        double[] packed,
        Span<double> scratch,
        Workload workload)
    {
        Span<double> moments = stackalloc double[w.Length];
        for (int i = 0; i < v.Length; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                workload.ThrowIfCancelled();
                Vectors.Multiply(scratch, v[i], v[j]);
                for (int a = 0; a < w.Length; a++) moments[a] = Vectors.Dot(scratch, w[a]);
                AddOuterProduct(packed, i == j ? factor : 2 * factor, moments);
            }
        }
    }

    /// <summary>Adds factor x x′ to a packed triangle.</summary>
    [MethodImpl(Simd.Hot)]
    public static void AddOuterProduct(double[] packed, double factor, ReadOnlySpan<double> x)
    {
        for (int a = 0; a < x.Length; a++)
        {
            if (x[a] == 0) continue;
            double scaled = factor * x[a];
            int row = Cholesky.Index(a, 0);
            for (int b = 0; b <= a; b++) packed[row + b] += scaled * x[b];
        }
    }

    /// <summary>The sum of all entries of A∘H∘H, for A = U U′. It is the trace of U′(H∘H)U, in any basis U.</summary>
    public static double TripleSum(Basis u, Basis v, Workload workload)
    {
        if (RowBlocks.Find(u, v) is not { } blocks) return TripleSum(u.Columns, v.Columns, u.Rows, workload);
        double[] form = SquaredForm(BlockBasis.Of(v, blocks), BlockBasis.Of(u, blocks), u.Rows, workload);
        return Enumerable.Range(0, u.Rank).Sum(a => form[Cholesky.Index(a, a)]);
    }

    /// <summary>The same for dense columns: the sum over a, i and j of the squared moments Σ u_a v_i v_j.</summary>
    [MethodImpl(Simd.Hot)]
    public static double TripleSum(double[][] u, double[][] v, int rows, Workload workload)
    {
        // With U = V the moments are symmetric in all three indices, so each is taken once, with a <= j <= i.
        bool isSymmetric = u == v;
        double[] product = new double[Math.Min(rows, Chunk)];
        double[] moments = new double[u.Length * v.Length];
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
                    int count = isSymmetric ? j + 1 : u.Length;
                    for (int a = 0; a < count; a++) moments[j * u.Length + a] += Vectors.Dot(part, u[a].AsSpan(start));
                }
            }
            for (int j = 0; j <= i; j++)
            {
                for (int a = 0; a < u.Length; a++)
                {
                    double moment = moments[j * u.Length + a];
                    sum += (isSymmetric ? Orderings(a, j, i) : Orderings(j, i)) * moment * moment;
                }
            }
        }
        return sum;
    }

    private static double[] SquaredForm(BlockBasis v, BlockBasis w, int rows, Workload workload)
    {
        double[] packed = new double[Cholesky.PackedLength(w.Columns.Length)];
        v.AddSquaredForm(w.Columns, 1, packed, new double[rows], workload);
        return packed;
    }

    private static int Orderings(int first, int second) => first == second ? 1 : 2;

    /// <summary>In how many ways three ascending indices can be ordered.</summary>
    private static int Orderings(int first, int second, int third)
    {
        if (first == third) return 1;
        return first == second || second == third ? 3 : 6;
    }
}
