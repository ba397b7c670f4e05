using HetTest.Core.Modelling;
using HetTest.Core.Numerics;
using HetTest.Core.Sampling;

namespace HetTest.Core.Methods;

/// <summary>Engle (1982): (n − lag) R² of e² on its last values, in row order or by -OrderBy; χ² on the lag.</summary>
internal sealed class Arch : PreparedTest
{
    private readonly int[] rows;
    private readonly int lag;

    public Arch(Design design, MethodOptions options)
    {
        Null = new ChiSquaredDistribution(lag = options.Lag);
        design.RequireRows(2 * lag + 2, $"Arch with -Lag {lag}");
        RowOrder? order = design.Frame.Data.Request.OrderBy is null ? null : RowOrder.Of(design);
        rows = order?.Rows ?? [.. Enumerable.Range(0, design.N)];
        Notes = order?.NoteTiesAt(Enumerable.Range(0, design.N)) ?? [];
    }

    public override double Evaluate(Sample sample)
    {
        double[] u = sample.Scratch;
        for (int i = 0; i < u.Length; i++) u[i] = sample.Residuals[rows[i]] * sample.Residuals[rows[i]] * u.Length / sample.SumOfSquares;
        if (double.IsNaN(Score.Centre(u, sample))) return double.NaN;

        // The cross products of the series shifted by 0 to lag rows, each about its own mean.
        int count = u.Length - lag;
        Span<double> sums = stackalloc double[lag + 1], slopes = stackalloc double[lag], moments = stackalloc double[lag];
        Span<double> matrix = stackalloc double[Cholesky.PackedLength(lag)];
        ReadOnlySpan<double> Shifted(int by) => u.AsSpan(lag - by, count);
        for (int a = 0; a <= lag; a++) sums[a] = Vectors.Sum(Shifted(a));
        for (int a = 1; a <= lag; a++)
        {
            slopes[a - 1] = moments[a - 1] = Vectors.Dot(Shifted(a), Shifted(0)) - sums[a] * sums[0] / count;
            for (int b = 1; b <= a; b++) matrix[Cholesky.Index(a - 1, b - 1)] = Vectors.Dot(Shifted(a), Shifted(b)) - sums[a] * sums[b] / count;
        }
        double total = Vectors.Dot(Shifted(0), Shifted(0)) - sums[0] * sums[0] / count;
        return total > 1e-12 * Vectors.Dot(u, u) && Cholesky.TrySolve(matrix, slopes) ? count * Vectors.Dot(slopes, moments) / total : double.NaN;
    }
}
