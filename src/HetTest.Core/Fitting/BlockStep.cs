using System.Runtime.CompilerServices;
using HetTest.Core.Numerics;
using HetTest.Core.Numerics.Blocks;

namespace HetTest.Core.Fitting;

/// <summary>A <see cref="WeightedStep"/> for a model with a large category, where the exact step is cheaper.</summary>
internal sealed class BlockStep(RowBlocks blocks, BlockBasis x)
{
    private readonly BlockBasis weightedX = x.Blank();

    // In the order of the blocks.
    private readonly double[] roots = new double[blocks.Rows];
    private readonly double[] before = new double[blocks.Rows];
    private readonly double[] after = new double[blocks.Rows];

    /// <summary>Null unless x starts with the columns of <paramref name="origin"/>, and the blocks pay.</summary>
    public static BlockStep? For(double[][] x, Basis? origin)
    {
        if (origin is null || RowBlocks.Find(origin, origin) is not { } blocks) return null;
        if (!x.Take(origin.Rank).SequenceEqual(origin.Columns)) return null;

        // For each row, this step costs the square of the shared columns, and the plain one a few times all columns.
        int sharedCount = x.Length - origin.Origin.Sparse.Count(blocks.IsLocal);
        if (sharedCount * sharedCount > x.Length) return null;
        return new(blocks, BlockBasis.Of(origin, blocks, x.Skip(origin.Rank)));
    }

    /// <summary>Updates the residuals, and returns the sum of squares of their change.</summary>
    [MethodImpl(Simd.Hot)]
    public double Apply(ReadOnlySpan<double> weights, Span<double> residuals)
    {
        blocks.Arrange(weights, roots);
        foreach (ref double root in roots.AsSpan()) root = Math.Sqrt(root);
        weightedX.SetScaled(x, roots);

        blocks.Arrange(residuals, before);
        Vectors.Multiply(after, before, roots);
        weightedX.Residualize(after);
        for (int i = 0; i < after.Length; i++) after[i] /= roots[i];
        blocks.Restore(after, residuals);

        Vectors.AddScaled(before, -1, after);
        return Vectors.Dot(before, before);
    }
}
