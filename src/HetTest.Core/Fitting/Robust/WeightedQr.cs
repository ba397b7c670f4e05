using HetTest.Core.Numerics;

namespace HetTest.Core.Fitting.Robust;

/// <summary>
/// Weighted least squares on some columns, done again in the same memory whenever the weights change. Many rows are
/// taken a chunk at a time, each stacked under the R of those before, so that Q is never held whole.
/// A column that the earlier ones explain gets the coefficient 0.
/// </summary>
internal sealed class WeightedQr
{
    /// <summary>Up to this many rows are decomposed at once.</summary>
    public const int Chunk = 3000;

    private const double Negligible = 1e-11;

    private readonly double[][][] earlier;
    private readonly double[] stacked;

    // Column by column.
    private readonly double[][] r;

    /// <param name="columns">They are kept, and may change between fits.</param>
    public WeightedQr(double[][] columns, int rows)
    {
        Columns = columns;
        stacked = new double[rows > Chunk ? Chunk + columns.Length : rows];
        Q = Vectors.Columns(columns.Length, stacked.Length);
        r = Vectors.Columns(columns.Length, columns.Length);
        earlier = new double[columns.Length][][];
        for (int j = 0; j < earlier.Length; j++) earlier[j] = Q.AsSpan(0, j).ToArray();
        Leverage = new double[rows];
    }

    public double[][] Columns { get; }

    /// <summary>Of use only if the rows are one chunk.</summary>
    public double[][] Q { get; }

    public double[] Leverage { get; }

    public int Rank => r.Where((column, j) => column[j] != 0).Count();

    /// <summary>The coefficients, for a response whose rows are scaled already. It renews the leverages too.</summary>
    public double[] Solve(double[] rootWeights, double[] weighted)
    {
        double[] coordinates = new double[Q.Length];
        foreach (double[] column in r) column.AsSpan().Clear();
        for (int start = 0; start < weighted.Length; start += Chunk)
        {
            int count = Math.Min(Chunk, weighted.Length - start);
            for (int j = 0; j < Q.Length; j++)
            {
                Vectors.Multiply(Q[j].AsSpan(0, count), Columns[j].AsSpan(start), rootWeights.AsSpan(start));
                Stack(r[j], Q[j], count);
                Orthonormalize(j);
            }
            weighted.AsSpan(start, count).CopyTo(stacked);
            Stack(coordinates, stacked, count);
            ColumnPairs.DotEach(stacked, Q, coordinates);
        }
        FindLeverages(rootWeights);
        return Coefficients(coordinates);
    }

    /// <summary>R⁻¹ c, in place.</summary>
    public double[] Coefficients(double[] coordinates)
    {
        for (int j = coordinates.Length - 1; j >= 0; j--)
        {
            coordinates[j] *= Reciprocal(j);
            Vectors.AddScaled(coordinates.AsSpan(0, j), -coordinates[j], r[j]);
        }
        return coordinates;
    }

    /// <summary>Sets the target to X b, without weights.</summary>
    public void Combine(double[] coefficients, double[] target)
    {
        Array.Clear(target, 0, target.Length);
        ColumnPairs.AddCombination(target, 1, coefficients, Columns);
    }

    /// <summary>Puts what the earlier chunks came to under a chunk's rows.</summary>
    private void Stack(double[] carried, double[] column, int count)
    {
        if (Leverage.Length <= Chunk) return;

        column.AsSpan(count).Clear();
        carried.CopyTo(column, Chunk);
    }

    private void Orthonormalize(int j)
    {
        r[j].AsSpan().Clear();
        GramSchmidt.Orthogonalize(earlier[j], Q[j], r[j], sparse: null);
        double length = Vectors.Norm(Q[j]);
        r[j][j] = length > Negligible * Vectors.Norm(r[j]) ? length : 0;
        Vectors.Scale(Q[j], Reciprocal(j));
    }

    private double Reciprocal(int j) => r[j][j] == 0 ? 0 : 1 / r[j][j];

    /// <summary>With several chunks, the rows of Q are made again as those of X R⁻¹.</summary>
    private void FindLeverages(double[] rootWeights)
    {
        Array.Clear(Leverage, 0, Leverage.Length);
        for (int start = 0; start < Leverage.Length; start += Chunk)
        {
            Span<double> leverage = Leverage.AsSpan(start, Math.Min(Chunk, Leverage.Length - start));
            for (int j = 0; j < Q.Length; j++)
            {
                Span<double> q = Q[j].AsSpan(0, leverage.Length);
                if (Leverage.Length > Chunk)
                {
                    Vectors.Multiply(q, Columns[j].AsSpan(start), rootWeights.AsSpan(start));
                    ColumnPairs.AddCombination(q, -1, r[j].AsSpan(0, j), earlier[j]);
                    Vectors.Scale(q, Reciprocal(j));
                }
                Vectors.AddSquares(leverage, q);
            }
        }
    }
}
