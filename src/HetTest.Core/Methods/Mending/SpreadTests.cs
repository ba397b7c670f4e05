using HetTest.Core.Fitting;
using HetTest.Core.Numerics;
using HetTest.Core.Sampling;

namespace HetTest.Core.Methods.Mending;

internal enum SpreadPattern
{
    /// <summary>A trend in the variance predictors, or a difference between their categories.</summary>
    Trend,

    /// <summary>A trend in their ranks, which a skewed predictor or a mistyped one does not hide.</summary>
    RankTrend,

    /// <summary>A trend in the rank of the fitted value, which takes one degree of freedom however many predictors.</summary>
    Size,

    /// <summary>A valley or a hump: the squares of the ranks, given the ranks.</summary>
    Bend,
}

/// <param name="Share">Its part of the level.</param>
internal sealed record PatternTest(SpreadPattern Pattern, FTest Test, double PValue, double Share);

/// <summary>The tests of one response for each pattern, and their joint p-value.</summary>
internal sealed record SpreadEvidence(IReadOnlyList<PatternTest> Tests)
{
    /// <summary>By Simes's rule with weights, which loses nothing where two patterns nearly coincide.</summary>
    public double PValue { get; } = Simes(Tests);

    public PatternTest Strongest => Tests.OrderBy(test => test.PValue / test.Share).First();

    public double PValueOf(SpreadPattern pattern) => Tests.FirstOrDefault(test => test.Pattern == pattern)?.PValue ?? 1;

    private static double Simes(IReadOnlyList<PatternTest> tests)
    {
        double whole = tests.Sum(test => test.Share), share = 0, least = 1;
        if (Tune.Harmonic) return whole / tests.Sum(t => t.Share / t.PValue);
        foreach (PatternTest test in tests.OrderBy(test => test.PValue))
        {
            share += test.Share;
            least = Math.Min(least, test.PValue * whole / share);
        }
        return least;
    }
}

/// <summary>Regresses the <see cref="SpreadScores"/> of a mended fit on each <see cref="SpreadPattern"/>.</summary>
internal sealed class SpreadTests
{
    private readonly int n, numberCount;
    private readonly RowSubset subset;
    private readonly double[][] trend, ranks, ranksAndSquares, size;

    public SpreadTests(Regressors regressors, SpreadAxes axes)
    {
        (n, subset, trend) = (regressors.Design.N, regressors.Subset, axes.Centred);
        numberCount = axes.Numbers.Count;
        List<double[]> numbers = [.. axes.Numbers.Where(z => z.Levels.Count == 0).Select(z => regressors.Of(z).Ranks)];
        List<double[]> basis = StartBasis();
        foreach (double[] column in numbers) Orthonormal.TryAdd(basis, [.. column]);
        ranks = [.. basis.Skip(1)];
        foreach (double[] column in numbers) Orthonormal.TryAdd(basis, Array.ConvertAll(column, rank => rank * rank));
        ranksAndSquares = [.. basis.Skip(1)];

        basis = StartBasis();
        if (axes.Fitted is { } fitted) Orthonormal.TryAdd(basis, [.. fitted.Ranks]);
        size = [.. basis.Skip(1)];
    }

    /// <summary>Null if there is nothing to compare.</summary>
    public SpreadEvidence? Run(MendedFit mended, Sample sample)
    {
        double[] scores = new double[n];
        if (!mended.Scoring.TryScore(mended.Fit.Residuals, mended.Fit.Scale, scores)) return null;
        List<PatternTest> tests = [];
        void Add(SpreadPattern pattern, FTest test, double share)
        {
            if (test.Exists && share > 0) tests.Add(new(pattern, test, test.UpperTail, share));
        }
        Add(SpreadPattern.Trend, TestTrend(scores, mended, sample), Tune.WZ);

        // In a part of a large design, the few rows without a score do no harm.
        IReadOnlyList<int> leftOut = subset.IsWhole ? mended.Scoring.LeftOut : [];
        scores = subset.Of(scores);
        Orthonormal.Residualize(StartBasis(), scores);
        AuxiliaryRegression On(double[][] columns) => new(columns, subset.Count, leftOut);
        AuxiliaryRegression onRanks = On(ranks);
        Add(SpreadPattern.RankTrend, onRanks.Test(scores), Tune.WR);
        Add(SpreadPattern.Size, On(size).Test(scores), Tune.WF);
        Add(SpreadPattern.Bend, On(ranksAndSquares).TestBeyond(onRanks, scores), Tune.WB);
        return tests.Count > 0 ? new(tests) : null;
    }

    private FTest TestTrend(double[] scores, MendedFit mended, Sample sample)
    {
        AuxiliaryRegression regression = new(trend, n, mended.Scoring.LeftOut);
        int indicators = regression.Numerator - numberCount;
        if (SmallCategories.AreMostlyPairs(indicators, n - mended.Scoring.LeftOut.Count)) return default;
        FTest test = regression.Test(scores);
        bool needsCorrection = test.Exists && SmallCategories.Matter(sample.Block.Design, indicators);
        return needsCorrection ? new SmallCategories(regression, mended, sample).Correct(test) : test;
    }

    private List<double[]> StartBasis() => [Vectors.Filled(subset.Count, 1 / Math.Sqrt(subset.Count))];
}
