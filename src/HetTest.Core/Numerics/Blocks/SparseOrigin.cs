namespace HetTest.Core.Numerics.Blocks;

/// <summary>What a <see cref="Basis"/> remembers of its columns, so that their zeros can be put to use.</summary>
/// <param name="Orthonormal">The basis, before any scaling of its rows.</param>
/// <param name="Sparse">The column that each of those was made from, if that was sparse.</param>
/// <param name="RowFactors">What the rows have been scaled by since.</param>
internal sealed record SparseOrigin(double[][] Orthonormal, SparseColumn?[] Sparse, double[]? RowFactors = null)
{
    public SparseOrigin Scaled(double[] factors)
    {
        double[] product = [.. factors];
        if (RowFactors is not null) Vectors.Multiply(product, product, RowFactors);
        return this with { RowFactors = product };
    }
}
