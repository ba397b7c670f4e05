using System.Runtime.CompilerServices;
using HetTest.Core.Fitting;
using HetTest.Core.Methods.Mending;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;
using HetTest.Core.Sampling;

namespace HetTest.Core.Methods;

/// <summary>
/// The test for real data. It mends a curved mean and removes serial correlation (<see cref="Mender"/>), and then looks
/// in the robust scores for several patterns of spread (<see cref="SpreadTests"/>). The statistic that it simulates is
/// −2 log of their joint p-value; the one that it shows is the F of the strongest pattern.
/// </summary>
internal sealed class Auto : PreparedTest
{
    private const double SmallestPValue = 1e-300;

    private readonly Mender mender;
    private readonly SpreadTests tests;

    public Auto(Design design, SpreadAxes axes)
    {
        mender = Mender.For(design);
        tests = new(mender.Regressors, axes);

        // That of −2 log p, for a uniform p.
        Null = new ChiSquaredDistribution(2);
    }

    public MendedFit Mend(Sample sample) => mender.Mend(sample);

    /// <summary>Null if the sample has no statistic. The observed sample is examined only once.</summary>
    public SpreadEvidence? Examine(Sample sample)
    {
        SpreadEvidence? Run() => tests.Run(Mend(sample), sample);
        if (!sample.Block.IsObserved) return Run();
        return sample.Block.Workspace(this, _ => new StrongBox<SpreadEvidence?>(Run())).Value;
    }

    public override double Evaluate(Sample sample) =>
        Examine(sample) is { } evidence ? -2 * Math.Log(Math.Max(SmallestPValue, evidence.PValue)) : double.NaN;

    public override Reading Describe(Sample observed, double statistic)
    {
        FTest strongest = Examine(observed)!.Strongest.Test;
        return new(strongest.Statistic, strongest.Null, [new Allowances(Mend(observed))]);
    }

    public override HetTestException Explain(Sample sample) => new(
        ErrorId.UndefinedStatistic,
        "There is nothing to compare: the size of the residuals varies only between categories, as it does when " +
        "those have one or two rows. Add rows, merge small categories, or choose other variance predictors.");
}

/// <summary>What <see cref="Auto"/> allowed for.</summary>
internal sealed record Allowances(IReadOnlyList<string> Faults) : Notice
{
    public Allowances(MendedFit mended)
        : this([.. FaultsOf(mended)])
    {
    }

    public override string Text => Faults.Count == 0
        ? "Auto allowed for outliers, heavy tails and skew."
        : $"Auto allowed for outliers, heavy tails and skew, and for {Wording.Phrases(Faults)}.";

    private static IEnumerable<string> FaultsOf(MendedFit mended)
    {
        if (mended.Whitening is { } whitening) yield return $"serial correlation along {whitening.Order.Name}";
        foreach (string curve in FoundCurve.Describe(mended.Curves)) yield return curve;
    }
}
