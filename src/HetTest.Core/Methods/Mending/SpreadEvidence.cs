using HetTest.Core.Fitting;

namespace HetTest.Core.Methods.Mending;

internal enum SpreadPattern
{
    /// <summary>A trend in the variance predictors, or a difference between their categories.</summary>
    Trend,

    /// <summary>A trend in their ranks, which neither a skewed predictor nor a mistyped one can hide.</summary>
    RankTrend,

    /// <summary>A trend in the rank of the fitted value: one degree of freedom, however many the predictors.</summary>
    Size,

    /// <summary>A valley or a hump: the squares of the ranks, given the ranks.</summary>
    Bend,
}

internal sealed record PatternTest(SpreadPattern Pattern, FTest Test)
{
    public double PValue { get; } = Test.UpperTail;

    /// <summary>Its part of the level, among the patterns that the design allows.</summary>
    public double Share => Pattern switch
    {
        SpreadPattern.Trend => 0.45,
        SpreadPattern.Size => 0.15,
        _ => 0.2,
    };
}

/// <summary>The tests of one response for each pattern.</summary>
/// <param name="IsMeanInDoubt">Whether the scores may hold what is left of a curve or of serial correlation.</param>
internal sealed record SpreadEvidence(IReadOnlyList<PatternTest> Tests, bool IsMeanInDoubt)
{
    /// <summary>Both rules lose nothing where patterns nearly coincide. Simes's is the more cautious.</summary>
    public double PValue { get; } = IsMeanInDoubt ? Simes(Tests) : HarmonicMean(Tests);

    public PatternTest Strongest => Tests.OrderBy(test => test.PValue / test.Share).First();

    public double PValueOf(SpreadPattern pattern) => Tests.FirstOrDefault(test => test.Pattern == pattern)?.PValue ?? 1;

    private static double HarmonicMean(IReadOnlyList<PatternTest> tests) =>
        tests.Sum(test => test.Share) / tests.Sum(test => test.Share / test.PValue);

    private static double Simes(IReadOnlyList<PatternTest> tests)
    {
        double whole = tests.Sum(test => test.Share);
        double share = 0;
        double least = 1;
        foreach (PatternTest test in tests.OrderBy(test => test.PValue))
        {
            share += test.Share;
            least = Math.Min(least, test.PValue * whole / share);
        }
        return least;
    }
}
