using HetTest.Core.Modelling;
using HetTest.Core.Numerics;
using HetTest.Core.Sampling;

namespace HetTest.Core.Methods;

/// <summary>
/// Engle (1982): m R² of e² on its last values, in row order or by -OrderBy; χ² on the lag. The m rows are those
/// whose lags are all true neighbours, so m = n − lag unless rows were dropped.
/// </summary>
internal sealed class Arch : PreparedTest
{
    // A share of the sum of squares below this is the rounding of its centring.
    private const double LeastVariation = 1e-12;

    private readonly LaggedRows series;
    private readonly int lag;

    public Arch(Design design, MethodOptions options)
    {
        lag = options.Lag;
        design.RequireRows(2 * lag + 2, $"Arch with -Lag {lag}");
        series = new(design, lag);
        if (series.Count < lag + 2)
        {
            string shorten = lag > 1 ? ", or use a shorter -Lag" : "";
            throw new HetTestException(
                ErrorId.TooFewRows,
                $"Too few rows: Arch with -Lag {lag} needs {lag + 2} whose lags were not dropped for missing cells, " +
                $"and has {series.Count}. Fill in the cells (-Verbose tells which){shorten}.");
        }
        Null = new ChiSquaredDistribution(lag);
        Notes = series.Notes;
    }

    public override double Evaluate(Sample sample)
    {
        using RowBuffer buffer = new(sample.N);
        Span<double> u = Squares.Ordered(sample, series.Rows, buffer);
        if (double.IsNaN(Squares.Centre(u, sample))) return double.NaN;

        // The normal equations of lag 0 on lags 1 and up, each taken about its own mean.
        Span<double> sums = stackalloc double[lag + 1];
        Span<double> moments = stackalloc double[lag];
        Span<double> matrix = stackalloc double[Cholesky.PackedLength(lag)];
        for (int a = 0; a <= lag; a++) sums[a] = series.Sum(u, a);
        for (int a = 1; a <= lag; a++)
        {
            moments[a - 1] = CentredProduct(u, sums, a, 0);
            for (int b = 1; b <= a; b++) matrix[Cholesky.Index(a - 1, b - 1)] = CentredProduct(u, sums, a, b);
        }
        double total = CentredProduct(u, sums, 0, 0);
        if (total <= LeastVariation * Vectors.Dot(u, u)) return double.NaN;

        Span<double> slopes = stackalloc double[lag];
        moments.CopyTo(slopes);
        return Cholesky.TrySolve(matrix, slopes) ? series.Count * Vectors.Dot(slopes, moments) / total : double.NaN;
    }

    private double CentredProduct(ReadOnlySpan<double> u, ReadOnlySpan<double> sums, int a, int b) =>
        series.Dot(u, a, b) - sums[a] * sums[b] / series.Count;
}
