using HetTest.Core.Modelling;
using HetTest.Core.Numerics;

namespace HetTest.Core.Fitting;

/// <summary>An orthonormal basis of a model's columns, with the way back from coordinates to coefficients.</summary>
internal sealed class ColumnBasis(Basis basis, Func<double[], double[]> coefficients)
{
    // Up to here, sums over all pairs of columns cost less than a second basis.
    private const int FewColumns = 16;

    public Basis Basis => basis;

    public static ColumnBasis Of(Basis basis) => new(basis, coordinates => basis.Coefficients(coordinates));

    public static ColumnBasis SparseMean(Design design) => Sparse(design.Mean, design.MeanColumns, design.Weighted);

    public static ColumnBasis SparseVariance(Design design) =>
        Sparse(design.Variance, design.VarianceColumns, values => values);

    public double[] Coefficients(double[] coordinates) => coefficients(coordinates);

    /// <summary>Each coefficient as a combination of the coordinates.</summary>
    public double[][] Map() => RowMatrix.Of(coefficients, basis.Rank);

    /// <summary>A basis of these columns with their rows scaled. Zeros stay zeros.</summary>
    public ColumnBasis Scaled(double[] factors)
    {
        Basis scaled = basis.Scaled(factors);
        return new(scaled, coordinates => coefficients(scaled.Coefficients(coordinates)));
    }

    /// <summary>
    /// The same span, with as many zeros as can be kept. Taking the emptiest columns first keeps each level of a
    /// category within its own rows, whereas a constant that comes first spreads it over all of them.
    /// </summary>
    /// <param name="transform">What was done to each column before it went into <paramref name="dense"/>.</param>
    private static ColumnBasis Sparse(
        Basis dense,
        IReadOnlyList<ModelColumn> columns,
        Func<double[], double[]> transform)
    {
        if (columns.Count <= FewColumns) return Of(dense);
        int[] filled = [.. columns.Select(column => column.Values().Count(value => value != 0))];
        if (filled.Min() > dense.Rows / 2) return Of(dense);

        int[] order = [.. Enumerable.Range(0, columns.Count).OrderBy(j => filled[j])];
        Basis sparse = new(dense.Rows);
        foreach (int j in order)
        {
            // A nearly collinear column may pass in one order only.
            if (!sparse.TryAdd(transform(columns[j].Values()))) return Of(dense);
        }
        return new(sparse, coordinates =>
        {
            double[] values = sparse.Coefficients(coordinates);

            // Sorting by the columns' indices puts the values back in the model's order.
            Array.Sort((int[])order.Clone(), values);
            return values;
        });
    }
}
