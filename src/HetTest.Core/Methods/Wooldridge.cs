using HetTest.Core.Modelling;
using HetTest.Core.Numerics;
using HetTest.Core.Sampling;

namespace HetTest.Core.Methods;

/// <summary>
/// Wooldridge's form of Koenker's test: with R² that of e² on Z, F = (R²/p) / ((1 − R²)/(n − p − 1)).
/// </summary>
internal sealed class Wooldridge : PreparedTest
{
    // An unexplained share below this is the rounding of 1 − R².
    private const double LeastUnexplained = 1e-12;

    private readonly double[][] z;

    public Wooldridge(Design design)
    {
        z = design.Z;
        design.RequireRows(z.Length + 2, "Wooldridge's test of this model");
        if (HasTwoRowsPerCategory(design))
        {
            throw new HetTestException(
                ErrorId.TooFewRows,
                "Too few rows: with two rows per category both residuals are the same size, " +
                "and Wooldridge's F is infinite. Add rows, or use Bartlett.");
        }
        Null = new FDistribution(z.Length, design.N - z.Length - 1);
    }

    public override double Evaluate(Sample sample)
    {
        int n = sample.N;
        int p = z.Length;
        using RowBuffer buffer = new(n);
        Span<double> u = Squares.Scaled(sample, buffer);
        double variance = Squares.Centre(u, sample);
        double rSquared = HatProducts.Explained(z, u) / (n * variance);
        double unexplained = 1 - rSquared;
        return unexplained > LeastUnexplained ? rSquared / p / (unexplained / (n - p - 1)) : double.NaN;
    }

    public override HetTestException Explain(Sample sample) => new(
        ErrorId.UndefinedStatistic,
        "Wooldridge's F is undefined, because the squared residuals are all alike or follow the variance " +
        "predictors exactly. Use another method, such as BreuschPagan.");

    private static bool HasTwoRowsPerCategory(Design design) =>
        design.K == design.P + 1
        && design.N == 2 * design.K
        && design.MeanColumns.Concat(design.VarianceColumns).All(column => column.IsIndicator);
}
