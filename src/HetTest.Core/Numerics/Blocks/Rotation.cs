using System.Runtime.CompilerServices;

namespace HetTest.Core.Numerics.Blocks;

/// <summary>Turns sums over the columns B of a <see cref="BlockBasis"/> into sums over columns W in its span.</summary>
internal sealed class Rotation
{
    // The columns of C, where W = B C.
    private readonly double[][] coordinates;
    private readonly double[] product;

    public Rotation(BlockBasis basis, RowBlocks blocks, double[][] w)
    {
        coordinates = Vectors.Columns(w.Length, basis.Columns.Length);
        product = new double[basis.Columns.Length];
        double[] arranged = new double[blocks.Rows];
        for (int a = 0; a < w.Length; a++)
        {
            blocks.Arrange(w[a], arranged);
            for (int j = 0; j < basis.Columns.Length; j++) coordinates[a][j] = basis.Columns[j].Dot(arranged);
        }
    }

    /// <summary>From B′x to W′x.</summary>
    public void RotateVector(double[] vector, double[] rotated)
    {
        for (int a = 0; a < coordinates.Length; a++) rotated[a] = Vectors.Dot(coordinates[a], vector);
    }

    /// <summary>From B′MB to W′MW, both as packed triangles.</summary>
    [MethodImpl(Simd.Hot)]
    public void RotateMatrix(double[] packed, double[] rotated)
    {
        for (int a = 0; a < coordinates.Length; a++)
        {
            FindProduct(packed, coordinates[a]);
            for (int b = 0; b <= a; b++) rotated[Cholesky.Index(a, b)] = Vectors.Dot(product, coordinates[b]);
        }
    }

    [MethodImpl(Simd.Hot)]
    private void FindProduct(double[] packed, double[] vector)
    {
        for (int i = 0; i < vector.Length; i++)
        {
            ReadOnlySpan<double> row = packed.AsSpan(Cholesky.Index(i, 0), i + 1);
            Vectors.AddScaled(product.AsSpan(0, i), vector[i], row);
            product[i] = Vectors.Dot(row, vector);
        }
    }
}
