using HetTest.Core.Modelling;
using HetTest.Core.Numerics;
using HetTest.Core.Sampling;
using HetTest.Core.Search;

namespace HetTest.Core.Methods;

/// <summary>
/// The test for real data. It allows for a curved mean and serial correlation (<see cref="MeanSearch"/>), and then
/// looks in the robust scores for several patterns of spread (<see cref="SpreadTests"/>). Its statistic is −2 log of
/// their joint p-value. Only simulated samples are evaluated here: the observed one's is part of its diagnosis.
/// </summary>
internal sealed class Auto : PreparedTest
{
    private const double SmallestPValue = 1e-300;

    private readonly Lazy<MeanSearch> search;
    private readonly Lazy<SpreadTests> tests;

    public Auto(Design design)
    {
        _ = design.Z;
        search = new(() => new(design));
        tests = new(() => new(search.Value.Rows, SpreadAxes.OfVariancePredictors(search.Value.Rows)));

        // That of −2 log p, for a uniform p.
        Null = new ChiSquaredDistribution(2);
    }

    public static double StatisticOf(SpreadEvidence? evidence) =>
        evidence is null ? double.NaN : -2 * Math.Log(Math.Max(SmallestPValue, evidence.PValue));

    /// <summary>What a result shows is the F of the strongest pattern.</summary>
    public static Reading Describe(SpreadEvidence evidence, MeanFit mean)
    {
        List<string> allowances = mean.Allowances;
        string others = allowances.Count == 0 ? "" : $", and for {Wording.Phrases(allowances)}";
        Notice note = new($"Auto allowed for outliers, heavy tails and skew{others}.");
        return new(evidence.Strongest.Test.Statistic, evidence.Strongest.Test.Null, [note]);
    }

    public override double Evaluate(Sample sample)
    {
        MeanFit mean = search.Value.Run(sample.Residuals, sample.Resolution, sample.Block.Workload);
        return StatisticOf(tests.Value.Run(mean, sample));
    }

    public override HetTestException Explain(Sample sample) => new(
        ErrorId.UndefinedStatistic,
        "There is nothing to compare: the size of the residuals varies only between categories, as it does when " +
        "those have one or two rows. Add rows, merge small categories, or choose other variance predictors.");
}
