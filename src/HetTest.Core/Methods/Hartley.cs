using HetTest.Core.Modelling;
using HetTest.Core.Numerics;
using HetTest.Core.Sampling;

namespace HetTest.Core.Methods;

/// <summary>
/// Hartley (1950): the largest of the categories' variances, over the smallest. Its distribution is simulated, so
/// the categories need not be of one size.
/// </summary>
internal sealed class Hartley(Design design) : CategoryTest(design)
{
    public override double Evaluate(Sample sample)
    {
        using RowBuffer buffer = new(sample.N);
        (double least, double most) = Vectors.Range(Variances(sample, buffer));
        return least > 0 ? most / least : double.NaN;
    }

    public override Reading Describe(Sample observed, double statistic)
    {
        (string quietest, string noisiest) = Extremes(observed);
        string note = quietest == noisiest
            ? "All categories have the same variance."
            : $"Category {noisiest} has the largest variance, and {quietest} the smallest.";
        return new(statistic, Null, [new Notice(note)]);
    }

    public override HetTestException Explain(Sample sample) => new(
        ErrorId.UndefinedStatistic,
        $"Category {Extremes(sample).Quietest} has zero variance, by which Hartley's test would divide. " +
        "Use Cochran or BrownForsythe.");
}
