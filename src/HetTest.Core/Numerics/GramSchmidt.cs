using System.Numerics;
using System.Runtime.CompilerServices;
using HetTest.Core.Numerics.Blocks;
using static HetTest.Core.Numerics.Simd;

namespace HetTest.Core.Numerics;

/// <summary>Takes orthonormal columns Q out of a vector, as often as full precision needs.</summary>
internal static class GramSchmidt
{
    private const int MostPasses = 3;

    // Each sweep takes all the columns against one chunk of y while that is in the cache.
    private const int Chunk = 2048;

    // The share of a column's length below which what the others leave of it is not worth having.
    private const double Negligible = 1e-8;

    /// <summary>Takes over the columns, and leaves out those that the earlier ones explain.</summary>
    public static double[][] Of(IEnumerable<double[]> columns)
    {
        double[][] q = [];
        foreach (double[] column in columns) TryAppend(ref q, column);
        return q;
    }

    /// <summary>Takes over the column and makes a longer array, unless the others explain it.</summary>
    [MethodImpl(Simd.Hot)]
    public static bool TryAppend(ref double[][] q, double[] column)
    {
        Span<double> coordinates = stackalloc double[q.Length];
        Orthogonalize(q, column, coordinates, sparse: null);
        double left = Vectors.Norm(column);
        if (!(left > Negligible * Vectors.Norm(coordinates))) return false;
        Vectors.Scale(column, 1 / left);
        q = [.. q, column];
        return true;
    }

    /// <summary>Leaves the residual in <paramref name="y"/>, and adds Q′y to the coordinates.</summary>
    /// <param name="sparse">The same y without its zeros, which spares the first sweep.</param>
    [MethodImpl(Simd.Hot)]
    public static void Orthogonalize(double[][] q, Span<double> y, Span<double> coordinates, SparseColumn? sparse)
    {
        Span<double> found = stackalloc double[q.Length];
        for (int pass = 0; pass < MostPasses; pass++)
        {
            if (pass == 0 && sparse is not null) sparse.FindCoordinates(q, found);
            else FindCoordinates(q, y, found);
            double squaresLeft = Subtract(q, found, y);
            for (int j = 0; j < q.Length; j++) coordinates[j] += found[j];

            // Another pass is needed only if this one cancelled most of y, and with it most of its digits.
            if (100 * squaresLeft >= Vectors.Dot(found, found)) return;
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void FindCoordinates(double[][] q, ReadOnlySpan<double> y, Span<double> found)
    {
        found.Clear();
        for (int start = 0; start < y.Length; start += Chunk)
        {
            ReadOnlySpan<double> part = y.Slice(start, Math.Min(Chunk, y.Length - start));
            for (int j = 0; j < q.Length; j++) found[j] += Vectors.Dot(part, q[j].AsSpan(start));
        }
    }

    /// <summary>Takes Q c from y, and returns the sum of the squares that are left.</summary>
    [MethodImpl(Simd.Hot)]
    private static double Subtract(double[][] q, ReadOnlySpan<double> coordinates, Span<double> y)
    {
        double squares = 0;
        for (int start = 0; start < y.Length; start += Chunk)
        {
            Span<double> part = y.Slice(start, Math.Min(Chunk, y.Length - start));
            ColumnPairs.AddCombination(part, -1, coordinates, q, start);
            squares += Vectors.Dot(part, part);
        }
        return squares;
    }
}

/// <summary>Products of a vector with several columns X, two at a time, which halves the passes over it.</summary>
internal static class ColumnPairs
{
    /// <summary>Sets the products to X′y.</summary>
    [MethodImpl(Hot)]
    public static void DotEach(ReadOnlySpan<double> y, double[][] x, Span<double> products)
    {
        for (int j = 0; j + 1 < x.Length; j += 2) (products[j], products[j + 1]) = DotBoth(y, x[j], x[j + 1]);
        if (x.Length % 2 == 1) products[x.Length - 1] = Vectors.Dot(y, x[^1]);
    }

    /// <summary>target += factor X c, for the rows of X from <paramref name="start"/> on.</summary>
    [MethodImpl(Hot)]
    public static void AddCombination(
        Span<double> target,
        double factor,
        ReadOnlySpan<double> c,
        double[][] x,
        int start = 0)
    {
        for (int j = 0; j + 1 < x.Length; j += 2)
        {
            if (c[j] == 0 && c[j + 1] == 0) continue;
            AddBothScaled(target, factor * c[j], x[j].AsSpan(start), factor * c[j + 1], x[j + 1].AsSpan(start));
        }
        if (x.Length % 2 == 1) Vectors.AddScaled(target, factor * c[x.Length - 1], x[^1].AsSpan(start));
    }

    /// <summary>Takes orthonormal columns out of y, in one pass.</summary>
    [MethodImpl(Hot)]
    public static void Residualize(Span<double> y, double[][] x)
    {
        for (int j = 0; j + 1 < x.Length; j += 2)
        {
            (double first, double second) = DotBoth(y, x[j], x[j + 1]);
            AddBothScaled(y, -first, x[j], -second, x[j + 1]);
        }
        if (x.Length % 2 == 1) Vectors.AddScaled(y, -Vectors.Dot(y, x[^1]), x[^1]);
    }

    /// <summary>x′a and x′b.</summary>
    [MethodImpl(Hot)]
    private static (double, double) DotBoth(ReadOnlySpan<double> x, ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        a = a.Slice(0, x.Length);
        b = b.Slice(0, x.Length);
        Vector<double> sumsWithA = default;
        Vector<double> sumsWithB = default;
        int i = 0;
        for (; i <= x.Length - 2 * Width; i += 2 * Width)
        {
            sumsWithA += TwoProducts(x, a, i);
            sumsWithB += TwoProducts(x, b, i);
        }
        double restWithA = 0;
        double restWithB = 0;
        for (; i < x.Length; i++)
        {
            restWithA += x[i] * a[i];
            restWithB += x[i] * b[i];
        }
        return (Sum(sumsWithA) + restWithA, Sum(sumsWithB) + restWithB);
    }

    /// <summary>target += f a + g b.</summary>
    [MethodImpl(Hot)]
    private static void AddBothScaled(
        Span<double> target,
        double f,
        ReadOnlySpan<double> a,
        double g,
        ReadOnlySpan<double> b)
    {
        a = a.Slice(0, target.Length);
        b = b.Slice(0, target.Length);
        Vector<double> fs = new(f);
        Vector<double> gs = new(g);
        int i = 0;
        for (; i <= target.Length - Width; i += Width)
        {
            At(target, i) = MultiplyAdd(gs, At(b, i), MultiplyAdd(fs, At(a, i), At(target, i)));
        }
        for (; i < target.Length; i++) target[i] = MultiplyAdd(g, b[i], MultiplyAdd(f, a[i], target[i]));
    }
}
