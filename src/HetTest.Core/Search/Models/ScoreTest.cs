using HetTest.Core.Fitting;
using HetTest.Core.Fitting.Robust;
using HetTest.Core.Numerics;

namespace HetTest.Core.Search.Models;

/// <summary>
/// What other columns would do for a weighted regression, with its weights held. By the theorem of Frisch, Waugh and
/// Lovell, only the columns that come and go need any work.
/// </summary>
internal sealed class ScoreTest
{
    private readonly WeightedQr qr;
    private readonly double[] coordinates;
    private readonly double? knownVariance;

    /// <param name="response">Weighted. It becomes the residuals.</param>
    /// <param name="knownVariance">Of the residuals; null if it is to be estimated along with the coefficients.</param>
    public ScoreTest(WeightedQr qr, double[] roots, double[] response, double? knownVariance = null)
    {
        this.qr = qr;
        this.knownVariance = knownVariance;
        Roots = roots;
        Residuals = response;
        coordinates = new double[qr.Q.Length];
        GramSchmidt.Orthogonalize(qr.Q, Residuals, coordinates, sparse: null);
    }

    public double[] Roots { get; }

    public double[] Residuals { get; }

    public double[][] Q => qr.Q;

    /// <summary>Row j of R⁻¹ is the direction, among the coordinates, that column j alone supplies.</summary>
    private double[][] Inverse => field ??= RowMatrix.Of(qr.Coefficients, coordinates.Length);

    /// <summary>The fall in deviance with these columns in place of the regression's own.</summary>
    public double Gain(double[][] columns)
    {
        if (columns.SequenceEqual(qr.Columns)) return 0;

        IEnumerable<int> dropped = Enumerable.Range(0, Q.Length).Where(j => !columns.Contains(qr.Columns[j]));
        double[][] freed = GramSchmidt.Of(dropped.Select(j => Inverse[j].ToArray()));

        // What the kept columns leave of a vector: its residuals, and then its coordinates in the freed directions.
        double[] Remainder(double[] residuals, double[] along) =>
            [.. residuals, .. freed.Select(direction => Vectors.Dot(direction, along))];
        double[] RemainderOf(double[] column)
        {
            double[] weighted = Vectors.Product(column, Roots);
            double[] along = new double[coordinates.Length];
            GramSchmidt.Orthogonalize(qr.Q, weighted, along, sparse: null);
            return Remainder(weighted, along);
        }

        double[] left = Remainder(Residuals, coordinates);
        ColumnPairs.Residualize(left, GramSchmidt.Of(columns.Except(qr.Columns).Select(RemainderOf)));

        double before = Vectors.Dot(Residuals, Residuals);
        double after = Vectors.Dot(left, left);
        return (before - after) / knownVariance ?? Residuals.Length * Math.Log(before / after);
    }
}
