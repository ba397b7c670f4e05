using HetTest.Core.Modelling;
using HetTest.Core.Numerics;
using HetTest.Core.Sampling;

namespace HetTest.Core.Methods;

/// <summary>
/// Cochran (1941): the largest of the categories' variances, over their sum. Its distribution is simulated, so the
/// categories need not be of one size.
/// </summary>
internal sealed class Cochran(Design design) : CategoryTest(design)
{
    public override double Evaluate(Sample sample)
    {
        using RowBuffer buffer = new(sample.N);
        Span<double> variances = Variances(sample, buffer);
        return Vectors.Range(variances).Most / Vectors.Sum(variances);
    }

    public override Reading Describe(Sample observed, double statistic) =>
        new(statistic, Null, [new Notice($"Category {Extremes(observed).Noisiest} has the largest variance.")]);

    public override HetTestException Explain(Sample sample) => new(
        ErrorId.UndefinedStatistic,
        "The residuals do not vary within any category, so there are no variances to compare. " +
        "Check that rows are not repeated, or use Koenker.");
}
