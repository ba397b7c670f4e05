using HetTest.Core.Numerics;

namespace HetTest.Core.Fitting;

/// <summary>Small matrices that are kept as arrays of rows, as a fitted model keeps them.</summary>
internal static class RowMatrix
{
    /// <summary>The matrix of a linear map from and to vectors of this size.</summary>
    public static double[][] Of(Func<double[], double[]> map, int size)
    {
        double[][] rows = Vectors.Columns(size, size);
        for (int column = 0; column < size; column++)
        {
            double[] axis = new double[size];
            axis[column] = 1;
            double[] image = map(axis);
            for (int row = 0; row < size; row++) rows[row][column] = image[row];
        }
        return rows;
    }

    /// <summary>The sum of the rows, each times its weight.</summary>
    public static double[] Combine(ReadOnlySpan<double> weights, double[][] rows)
    {
        double[] sum = new double[rows.Length == 0 ? 0 : rows[0].Length];
        Combine(weights, rows, sum);
        return sum;
    }

    /// <inheritdoc cref="Combine(ReadOnlySpan{double}, double[][])"/>
    public static void Combine(ReadOnlySpan<double> weights, double[][] rows, Span<double> sum)
    {
        sum.Clear();
        for (int i = 0; i < rows.Length; i++)
        {
            if (weights[i] != 0) Vectors.AddScaled(sum, weights[i], rows[i]);
        }
    }

    public static double[][] Multiply(double[][] left, double[][] right) =>
        Array.ConvertAll(left, row => Combine(row, right));

    public static double[][] Scaled(double[][] rows, double factor) =>
        Array.ConvertAll(rows, row => Array.ConvertAll(row, value => value * factor));

    /// <summary>The Euclidean length, even where the squares would overflow.</summary>
    public static double Length(ReadOnlySpan<double> row)
    {
        double square = Vectors.Dot(row, row);
        if (square is > 1e-200 and < 1e200) return Math.Sqrt(square);
        double[] moderate = row.ToArray();
        double unit = Vectors.Rescale(moderate);
        return unit * Vectors.Norm(moderate);
    }

    /// <summary>The row at length 1; a row of zeros stays as it is.</summary>
    public static double[] Direction(double[] row)
    {
        double length = Length(row);
        return length == 0 ? row : Array.ConvertAll(row, value => value / length);
    }
}
