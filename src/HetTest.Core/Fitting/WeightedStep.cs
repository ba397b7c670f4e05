using System.Runtime.CompilerServices;
using HetTest.Core.Numerics;
using HetTest.Core.Numerics.Blocks;

namespace HetTest.Core.Fitting;

/// <summary>
/// Moves residuals towards those of a weighted regression on orthonormal columns, by conjugate gradients. A fit that
/// reweights needs no exact solution at each turn, and this one costs n k where a decomposition costs n k².
/// </summary>
internal static class WeightedStep
{
    // Of the squared gradient: what may be left of it.
    private const double Leftover = 1e-3;
    private const int MostSteps = 30;

    /// <summary>Updates the residuals, and returns the sum of squares of their change.</summary>
    [MethodImpl(Simd.Hot)]
    public static double Apply(double[][] x, ReadOnlySpan<double> weights, Span<double> residuals)
    {
        using RowBuffer changeBuffer = new(residuals.Length);
        using RowBuffer productBuffer = new(residuals.Length);
        Span<double> change = changeBuffer.Values;
        Span<double> product = productBuffer.Values;
        Span<double> gradient = stackalloc double[x.Length];
        Span<double> direction = stackalloc double[x.Length];
        Span<double> moved = stackalloc double[x.Length];

        double steepness = FindGradient(x, weights, residuals, product, gradient);
        double enough = Leftover * steepness;
        gradient.CopyTo(direction);
        for (int step = 0; step < MostSteps && steepness > enough; step++)
        {
            change.Clear();
            ColumnPairs.AddCombination(change, 1, direction, x);
            Vectors.Multiply(product, weights, change);
            double curvature = Vectors.Dot(product, change);
            if (!(curvature > 0)) break;

            double length = steepness / curvature;
            Vectors.AddScaled(residuals, -length, change);
            Vectors.AddScaled(moved, length, direction);

            double before = steepness;
            steepness = FindGradient(x, weights, residuals, product, gradient);
            Vectors.Scale(direction, steepness / before);
            Vectors.AddScaled(direction, 1, gradient);
        }
        return Vectors.Dot(moved, moved);
    }

    /// <summary>X′We, and its squared length.</summary>
    [MethodImpl(Simd.Hot)]
    private static double FindGradient(
        double[][] x,
        ReadOnlySpan<double> weights,
        ReadOnlySpan<double> residuals,
        Span<double> product,
        Span<double> gradient)
    {
        Vectors.Multiply(product, weights, residuals);
        ColumnPairs.DotEach(product, x, gradient);
        return Vectors.Dot(gradient, gradient);
    }
}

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
