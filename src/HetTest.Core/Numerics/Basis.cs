using System.Runtime.CompilerServices;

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

    public int Rows => rows;

    public int Rank => added.Count;

    public double[][] Columns { get; private set; } = [];

    /// <summary>log det X'X.</summary>
    public double LogDeterminant => added.Sum(column => 2 * (Math.Log(column.Coordinates[^1]) + Math.Log(column.Unit)));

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

    /// <summary>As above; for a refused column, <paramref name="dependsOn"/> lists the columns that explain it.</summary>
    public bool TryAdd(double[] column, double magnitude, out int[] dependsOn)
    {
        double unit = Vectors.Rescale(column);
        magnitude = Math.Max(magnitude / unit, Vectors.Norm(column));
        double[] coordinates = new double[Rank + 1];
        Orthogonalize(column, coordinates);
        double left = coordinates[Rank] = Vectors.Norm(column);

        // Leaving out the first coordinate, the constant's, makes the verdict independent of the column's origin.
        double variation = Vectors.Norm(coordinates.AsSpan(Math.Min(1, Rank)));
        double threshold = Negligible * variation + Noise(coordinates, magnitude);
        if (left <= threshold)
        {
            double[] weights = Solve(coordinates);
            dependsOn = [.. Enumerable.Range(0, Rank).Where(j => Math.Abs(weights[j]) * added[j].Variation > 100 * threshold)];
            return false;
        }
        Keep(column, new Added(coordinates, unit, magnitude, variation));
        dependsOn = [];
        return true;
    }

    /// <summary>A basis of these columns with their rows scaled. However extreme the factors, the rank stays the same.</summary>
    public Basis Scaled(double[] factors)
    {
        Basis scaled = new(rows);
        foreach (double[] column in Columns)
        {
            double[] product = new double[rows], coordinates = new double[scaled.Rank + 1];
            Vectors.Multiply(product, column, factors);
            double unit = Vectors.Rescale(product);
            scaled.Orthogonalize(product, coordinates);
            coordinates[^1] = Vectors.Norm(product);
            scaled.Keep(product, new Added(coordinates, unit, 0, 0));
        }
        return scaled;
    }

    /// <summary>Leaves the residual in <paramref name="y"/>, and returns Q′y.</summary>
    public double[] Project(Span<double> y)
    {
        double[] coordinates = new double[Rank];
        Orthogonalize(y, coordinates);
        return coordinates;
    }

    /// <summary>Leaves the residual in <paramref name="y"/>. One pass: for a y that the basis does not nearly explain.</summary>
    [MethodImpl(Simd.Hot)]
    public void Residualize(Span<double> y)
    {
        foreach (double[] column in Columns) Vectors.AddScaled(y, -Vectors.Dot(y, column), column);
    }

    /// <summary>Q c.</summary>
    public double[] Combine(ReadOnlySpan<double> coordinates)
    {
        double[] sum = new double[rows];
        for (int j = 0; j < Rank; j++) Vectors.AddScaled(sum, coordinates[j], Columns[j]);
        return sum;
    }

    /// <summary>The norm of the residual that rounding in the data alone would leave of a column that is exactly Q c.</summary>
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

    /// <summary>The diagonal of Q Q'.</summary>
    public double[] Leverage() => HatProducts.Diagonal(Columns, rows);

    /// <summary>Leaves the residual in <paramref name="y"/>, to full precision, and adds Q'y to the coordinates.</summary>
    [MethodImpl(Simd.Hot)]
    private void Orthogonalize(Span<double> y, Span<double> coordinates)
    {
        // Each sweep takes all the columns against one chunk of y while that is in the cache.
        const int Chunk = 2048;
        Span<double> found = stackalloc double[Rank];
        for (int pass = 0; pass < 3; pass++)
        {
            found.Clear();
            for (int start = 0; start < rows; start += Chunk)
            {
                Span<double> part = y.Slice(start, Math.Min(Chunk, rows - start));
                for (int j = 0; j < Rank; j++) found[j] += Vectors.Dot(part, Columns[j].AsSpan(start));
            }
            double left = 0;
            for (int start = 0; start < rows; start += Chunk)
            {
                Span<double> part = y.Slice(start, Math.Min(Chunk, rows - start));
                for (int j = 0; j < Rank; j++) Vectors.AddScaled(part, -found[j], Columns[j].AsSpan(start));
                left += Vectors.Dot(part, part);
            }
            for (int j = 0; j < Rank; j++) coordinates[j] += found[j];

            // Another pass is needed only if this one cancelled most of y, and with it most of its digits.
            if (100 * left >= Vectors.Dot(found, found)) return;
        }
    }

    private void Keep(double[] residual, Added column)
    {
        Vectors.Scale(residual, 1 / column.Coordinates[^1]);
        added.Add(column);
        Columns = [.. Columns, residual];
    }

    private double[] Solve(ReadOnlySpan<double> coordinates)
    {
        double[] x = coordinates.Slice(0, Rank).ToArray();
        for (int j = Rank - 1; j >= 0; j--)
        {
            x[j] /= added[j].Coordinates[j];
            Vectors.AddScaled(x.AsSpan(0, j), -x[j], added[j].Coordinates);
        }
        return x;
    }

    /// <summary>A column of R, for the column divided by its unit.</summary>
    private sealed record Added(double[] Coordinates, double Unit, double Magnitude, double Variation);
}
