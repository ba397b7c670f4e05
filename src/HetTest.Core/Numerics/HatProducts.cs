using System.Numerics;
using System.Runtime.CompilerServices;
using HetTest.Core.Numerics.Blocks;
using static HetTest.Core.Numerics.Simd;

namespace HetTest.Core.Numerics;

/// <summary>Sums over a hat matrix H = V V′ with orthonormal V, without forming that n by n matrix.</summary>
internal static class HatProducts
{
    // So many rows, and so many values of all the columns together, stay in the cache while their products are taken.
    private const int Chunk = 1024;
    private const int CachedValues = 1 << 16;
    private const int Four = 4;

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
            double[] form = new double[packed.Length];
            BlockBasis.Of(v, blocks).AddSquaredForm(sparseW.Columns, 1, form, new double[v.Rows], workload);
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
    [MethodImpl(Hot)]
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
    [MethodImpl(Hot)]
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
        BlockBasis a = BlockBasis.Of(u, blocks);
        BlockBasis h = u == v ? a : BlockBasis.Of(v, blocks);
        return TripleSum(a.Shared, h.Shared, u.Rows, workload) + h.LocalTripleSum(a, new double[u.Rows], workload);
    }

    /// <summary>The same for dense columns: the sum over a, i and j of the squared moments Σ u_a v_i v_j.</summary>
    [MethodImpl(Hot)]
    public static double TripleSum(double[][] u, double[][] v, int rows, Workload workload)
    {
        // With U = V the moments are symmetric in all three indices, so each is taken once, with a <= j <= i.
        bool isSymmetric = u == v;
        int chunk = Math.Min(Math.Min(rows, Chunk), CachedValues / (u.Length + 1) / Width * Width);
        double[][] products = Vectors.Columns(Four, chunk);
        double[][] moments = Vectors.Columns(v.Length + Four, u.Length + 1);
        double sum = 0;
        for (int i = 0; i < v.Length; i++)
        {
            foreach (double[] row in moments) row.AsSpan().Clear();
            for (int start = 0; start < rows; start += chunk)
            {
                workload.ThrowIfCancelled();
                int length = Math.Min(chunk, rows - start);
                for (int j = 0; j <= i; j += Four)
                {
                    for (int next = 0; next < Four && j + next <= i; next++)
                    {
                        Span<double> product = products[next].AsSpan(0, length);
                        Vectors.Multiply(product, v[i].AsSpan(start), v[j + next].AsSpan(start));
                    }
                    int count = isSymmetric ? Math.Min(j + Four, i + 1) : u.Length;
                    for (int a = 0; a < count; a += 2)
                    {
                        ReadOnlySpan<double> second = u[Math.Min(a + 1, count - 1)].AsSpan(start, length);
                        AddMoments(products, u[a].AsSpan(start, length), second, moments.AsSpan(j), a);
                    }
                }
            }
            for (int j = 0; j <= i; j++)
            {
                for (int a = 0; a < (isSymmetric ? j + 1 : u.Length); a++)
                {
                    sum += (isSymmetric ? Orderings(a, j, i) : Orderings(j, i)) * moments[j][a] * moments[j][a];
                }
            }
        }
        return sum;
    }

    /// <summary>Adds p′x and p′y to cells a and a + 1 of a row, for four p at once: each load serves many.</summary>
    [MethodImpl(Kernel)]
    private static void AddMoments(
        double[][] p,
        ReadOnlySpan<double> x,
        ReadOnlySpan<double> y,
        Span<double[]> moments,
        int a)
    {
        ReadOnlySpan<double> p0 = p[0], p1 = p[1], p2 = p[2], p3 = p[3];
        TwoSums s0 = default, s1 = default, s2 = default, s3 = default;
        int i = 0;
        for (; i <= x.Length - Width; i += Width)
        {
            Vector<double> xs = At(x, i), ys = At(y, i);
            s0.Add(At(p0, i), xs, ys);
            s1.Add(At(p1, i), xs, ys);
            s2.Add(At(p2, i), xs, ys);
            s3.Add(At(p3, i), xs, ys);
        }
        s0.AddTo(moments[0], a);
        s1.AddTo(moments[1], a);
        s2.AddTo(moments[2], a);
        s3.AddTo(moments[3], a);
        for (int j = 0; j < Four && i < x.Length; j++)
        {
            moments[j][a] += Vectors.Dot(x.Slice(i), p[j].AsSpan(i));
            moments[j][a + 1] += Vectors.Dot(y.Slice(i), p[j].AsSpan(i));
        }
    }

    private static int Orderings(int first, int second) => first == second ? 1 : 2;

    /// <summary>In how many ways three ascending indices can be ordered.</summary>
    private static int Orderings(int first, int second, int third)
    {
        if (first == third) return 1;
        return first == second || second == third ? 3 : 6;
    }

    private struct TwoSums
    {
        private Vector<double> withX;
        private Vector<double> withY;

        [MethodImpl(Inline)]
        public void Add(Vector<double> p, Vector<double> x, Vector<double> y)
        {
            withX = MultiplyAdd(p, x, withX);
            withY = MultiplyAdd(p, y, withY);
        }

        [MethodImpl(Inline)]
        public readonly void AddTo(double[] row, int a)
        {
            row[a] += Sum(withX);
            row[a + 1] += Sum(withY);
        }
    }
}
