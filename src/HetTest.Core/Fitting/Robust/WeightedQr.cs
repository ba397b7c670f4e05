using HetTest.Core.Numerics;

namespace HetTest.Core.Fitting.Robust;

/// <summary>
/// The QR decomposition of some columns with their rows scaled, made again in the same memory whenever the weights
/// change. A column that the earlier ones explain gets the coefficient 0.
/// </summary>
internal sealed class WeightedQr
{
    private const double Negligible = 1e-11;

    private readonly double[][] columns;
    private readonly double[][] q;
    private readonly double[][][] earlier;

    // Column by column; the diagonal holds reciprocals.
    private readonly double[][] r;

    /// <param name="columns">They are kept, and may change between decompositions.</param>
    public WeightedQr(double[][] columns, int rows)
    {
        this.columns = columns;
        q = Vectors.Columns(columns.Length, rows);
        r = Vectors.Columns(columns.Length, columns.Length);
        earlier = new double[columns.Length][][];
        for (int j = 0; j < earlier.Length; j++) earlier[j] = q.AsSpan(0, j).ToArray();
        Leverage = new double[rows];
    }

    public double[][] Columns => columns;

    public double[][] Q => q;

    public double[] Leverage { get; }

    public int Rank { get; private set; }

    /// <summary>Without weights.</summary>
    public static WeightedQr Of(double[][] columns, int rows)
    {
        WeightedQr qr = new(columns, rows);
        qr.Decompose(Vectors.Filled(rows, 1));
        return qr;
    }

    public void Decompose(double[] rootWeights)
    {
        Rank = 0;
        Array.Clear(Leverage, 0, Leverage.Length);
        for (int j = 0; j < q.Length; j++)
        {
            Vectors.Multiply(q[j], columns[j], rootWeights);
            r[j].AsSpan().Clear();
            GramSchmidt.Orthogonalize(earlier[j], q[j], r[j], sparse: null);

            double length = Vectors.Norm(q[j]);
            bool isNew = length > Negligible * Vectors.Norm(r[j]);
            r[j][j] = isNew ? 1 / length : 0;
            Vectors.Scale(q[j], r[j][j]);
            Vectors.AddSquares(Leverage, q[j]);
            if (isNew) Rank++;
        }
    }

    /// <summary>The coefficients of least squares, for a response whose rows are scaled as the columns' were.</summary>
    public double[] Solve(double[] weighted)
    {
        double[] coordinates = new double[q.Length];
        ColumnPairs.DotEach(weighted, q, coordinates);
        return Coefficients(coordinates);
    }

    /// <summary>R⁻¹ c, in place.</summary>
    public double[] Coefficients(double[] coordinates)
    {
        for (int j = coordinates.Length - 1; j >= 0; j--)
        {
            coordinates[j] *= r[j][j];
            Vectors.AddScaled(coordinates.AsSpan(0, j), -coordinates[j], r[j]);
        }
        return coordinates;
    }

    /// <summary>Sets the target to X b, without weights.</summary>
    public void Combine(double[] coefficients, double[] target)
    {
        Array.Clear(target, 0, target.Length);
        ColumnPairs.AddCombination(target, 1, coefficients, columns);
    }
}
