using System.Runtime.CompilerServices;
using HetTest.Core.Numerics.Blocks;

namespace HetTest.Core.Numerics;

/// <summary>Takes orthonormal columns Q out of a vector, as often as full precision needs.</summary>
internal static class GramSchmidt
{
    private const int MostPasses = 3;

    // Each sweep takes all the columns against one chunk of y while that is in the cache.
    private const int Chunk = 2048;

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
