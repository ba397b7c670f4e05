using HetTest.Core.Numerics.Blocks;

namespace HetTest.Core.Numerics;

/// <summary>
/// An orthonormal basis Q of the columns added so far, with X = Q R. It is built in place by Gram-Schmidt with
/// reorthogonalisation, so it costs no memory beyond the columns and can refuse a dependent column as it arrives.
/// </summary>
internal sealed class Basis(int rows)
{
    /// <summary>The relative error of a number that has been through a file with 15 significant digits.</summary>
    public const double Rounding = 1e-14;

    // The share of a column's own variation below which what is left of it counts as nothing.
    private const double Negligible = 1e-10;

    private readonly List<Added> added = [];
    private SparseOrigin? scaledOrigin;
    private double[]? leverage;

    public int Rows => rows;

    public int Rank => added.Count;

    public double[][] Columns { get; private set; } = [];

    /// <summary>log det X′X.</summary>
    public double LogDeterminant => added.Sum(column => 2 * (Math.Log(column.Diagonal) + Math.Log(column.Unit)));

    /// <summary>What the columns were before Gram-Schmidt filled in their zeros.</summary>
    public SparseOrigin Origin => scaledOrigin ?? new(Columns, [.. added.Select(column => column.Sparse)]);

    /// <summary>A basis that starts with the constant column.</summary>
    public static Basis WithConstant(int rows)
    {
        Basis basis = new(rows);
        basis.TryAdd(Vectors.Filled(rows, 1));
        return basis;
    }

    /// <summary>
    /// Takes over <paramref name="column"/> and adds it, unless the earlier columns explain it to within rounding.
    /// <paramref name="magnitude"/> is the norm of the numbers it was computed from, where that exceeds its own.
    /// </summary>
    public bool TryAdd(double[] column, double magnitude = 0) => TryAdd(column, magnitude, out _);

    /// <summary>As above; for a refused column, <paramref name="dependsOn"/> lists those that explain it.</summary>
    public bool TryAdd(double[] column, double magnitude, out int[] dependsOn)
    {
        double unit = Vectors.Rescale(column);
        magnitude = Math.Max(magnitude / unit, Vectors.Norm(column));
        SparseColumn? sparse = SparseColumn.Of(column);
        double[] coordinates = Decompose(column, sparse);

        // Leaving out the first coordinate, the constant's, makes the verdict independent of the column's origin.
        double variation = Vectors.Norm(coordinates.AsSpan(Math.Min(1, Rank)));
        double threshold = Negligible * variation + Noise(coordinates, magnitude);
        if (coordinates[Rank] <= threshold)
        {
            double[] weights = Solve(coordinates);
            bool Contributes(int j) => Math.Abs(weights[j]) * added[j].Variation > 100 * threshold;
            dependsOn = [.. Enumerable.Range(0, Rank).Where(Contributes)];
            return false;
        }
        Keep(column, new(coordinates, unit, magnitude, variation, sparse));
        scaledOrigin = null;
        dependsOn = [];
        return true;
    }

    /// <summary>A basis of these columns with their rows scaled. No factors are so extreme as to lose rank.</summary>
    public Basis Scaled(double[] factors)
    {
        Basis scaled = new(rows);
        foreach (double[] column in Columns)
        {
            double[] product = Vectors.Product(column, factors);
            double unit = Vectors.Rescale(product);
            SparseColumn? sparse = Rank >= RowBlocks.Fewest ? SparseColumn.Of(product) : null;
            scaled.Keep(product, new(scaled.Decompose(product, sparse), unit));
        }
        if (Rank >= RowBlocks.Fewest) scaled.scaledOrigin = Origin.Scaled(factors);
        return scaled;
    }

    /// <summary>Leaves the residual in <paramref name="y"/>, and returns Q′y.</summary>
    public double[] Project(Span<double> y)
    {
        double[] coordinates = new double[Rank];
        GramSchmidt.Orthogonalize(Columns, y, coordinates, sparse: null);
        return coordinates;
    }

    /// <summary>Leaves the residual in <paramref name="y"/>. One pass, so y must not be nearly explained.</summary>
    public void Residualize(Span<double> y) => ColumnPairs.Residualize(y, Columns);

    /// <summary>Q c.</summary>
    public double[] Combine(ReadOnlySpan<double> coordinates)
    {
        double[] sum = new double[rows];
        ColumnPairs.AddCombination(sum, 1, coordinates, Columns);
        return sum;
    }

    /// <summary>The norm of the residual that the data's rounding alone would leave of a column Q c.</summary>
    public double Noise(ReadOnlySpan<double> coordinates, double magnitude)
    {
        double[] weights = Solve(coordinates);
        for (int j = 0; j < Rank; j++) weights[j] *= added[j].Magnitude;
        return Rounding * Math.Max(magnitude, Vectors.Norm(weights));
    }

    /// <summary>The b with X b = Q c, in the units of the columns as they were given.</summary>
    public double[] Coefficients(ReadOnlySpan<double> coordinates)
    {
        double[] coefficients = Solve(coordinates);
        for (int j = 0; j < Rank; j++) coefficients[j] /= added[j].Unit;
        return coefficients;
    }

    /// <summary>The diagonal of Q Q′, which all callers share.</summary>
    public double[] Leverage() => leverage ??= HatProducts.Diagonal(Columns, rows);

    /// <summary>Leaves the residual in the column, and returns its column of R: Q′x, and the residual's norm.</summary>
    private double[] Decompose(double[] column, SparseColumn? sparse)
    {
        double[] coordinates = new double[Rank + 1];
        GramSchmidt.Orthogonalize(Columns, column, coordinates, Rank >= RowBlocks.Fewest ? sparse : null);
        coordinates[Rank] = Vectors.Norm(column);
        return coordinates;
    }

    private void Keep(double[] residual, Added column)
    {
        Vectors.Scale(residual, 1 / column.Diagonal);
        added.Add(column);
        Columns = [.. Columns, residual];
        leverage = null;
    }

    /// <summary>R⁻¹ c.</summary>
    private double[] Solve(ReadOnlySpan<double> coordinates)
    {
        double[] x = coordinates.Slice(0, Rank).ToArray();
        for (int j = Rank - 1; j >= 0; j--)
        {
            x[j] /= added[j].Diagonal;
            Vectors.AddScaled(x.AsSpan(0, j), -x[j], added[j].Coordinates);
        }
        return x;
    }

    /// <summary>A column of R, for the column divided by its unit.</summary>
    private sealed record Added(
        double[] Coordinates,
        double Unit,
        double Magnitude = 0,
        double Variation = 0,
        SparseColumn? Sparse = null)
    {
        public double Diagonal => Coordinates[^1];
    }
}
