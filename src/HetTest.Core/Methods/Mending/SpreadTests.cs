using System.Runtime.CompilerServices;
using HetTest.Core.Fitting;
using HetTest.Core.Numerics;
using HetTest.Core.Sampling;

namespace HetTest.Core.Methods.Mending;

/// <summary>Regresses the <see cref="SpreadScores"/> of a mended fit on each <see cref="SpreadPattern"/>.</summary>
internal sealed class SpreadTests
{
    // On more rows than this, one bounded score cannot hide a change.
    private const int ManyRows = 1000;

    // A lone outlier is this many times as large as any other residual.
    private const double LoneOutlierRatio = 2.7;

    private readonly int n;
    private readonly int numberCount;
    private readonly Regressors regressors;
    private readonly RowSubset subset;

    // Each pattern's centred, orthonormal columns: the trend's on all the rows, and the others' on the subset.
    private readonly double[][] trend;
    private readonly double[][] ranks;
    private readonly double[][] ranksAndSquares;
    private readonly double[][] size;

    public SpreadTests(Regressors regressors, SpreadAxes axes)
    {
        this.regressors = regressors;
        n = regressors.Design.N;
        subset = regressors.Subset;
        trend = axes.Centred;
        numberCount = axes.Numbers.Count;
        List<double[]> numbers = [.. axes.Numbers.Where(z => z.Levels.Count == 0).Select(z => regressors.Of(z).Ranks)];
        List<double[]> basis = ConstantBasis();
        foreach (double[] column in numbers) Orthonormal.TryAdd(basis, [.. column]);
        ranks = [.. basis.Skip(1)];
        foreach (double[] column in numbers) Orthonormal.TryAdd(basis, Vectors.Product(column, column));
        ranksAndSquares = [.. basis.Skip(1)];

        List<double[]> sizeBasis = ConstantBasis();
        if (axes.Fitted is { } fitted) Orthonormal.TryAdd(sizeBasis, [.. fitted.Ranks]);
        size = [.. sizeBasis.Skip(1)];
    }

    /// <summary>Null if there is nothing to compare.</summary>
    public SpreadEvidence? Run(MendedFit mended, Sample sample)
    {
        using RowBuffer buffer = new(n);
        Span<double> scores = buffer.Values;

        // On a scale finer than the steps of a rounded response, the scores would follow the rounding.
        double scale = Math.Max(mended.Fit.Scale, sample.Block.IsObserved ? RoundingStep() : 0);
        if (!mended.Scoring.TryScore(mended.Fit.Residuals, scale, scores)) return AllOfOneSize();
        IReadOnlyList<int> leftOut = LeaveOutLoneOutlier(scores, mended);
        FTest onTrend = TestTrend(scores, leftOut, mended, sample);

        if (!subset.IsWhole)
        {
            // In a part of a large design, the few rows without a score do no harm.
            leftOut = [];
            scores = subset.Of(buffer.Array);
        }
        Orthonormal.Residualize(ConstantBasis(), scores);
        AuxiliaryRegression On(double[][] columns) => new(columns, subset.Count, leftOut);
        AuxiliaryRegression onRanks = On(ranks);
        List<PatternTest> tests =
        [
            new(SpreadPattern.Trend, onTrend),
            new(SpreadPattern.RankTrend, onRanks.Test(scores)),
            new(SpreadPattern.Size, On(size).Test(scores)),
            new(SpreadPattern.Bend, On(ranksAndSquares).TestBeyond(onRanks, scores)),
        ];
        tests.RemoveAll(each => !each.Test.Exists);
        return tests.Count > 0 ? new(tests, mended.IsMuchChanged) : null;
    }

    /// <summary>
    /// On few rows even a bounded score can hide a change. A residual far beyond all the others says nothing about
    /// the spread of the rest, so it loses its score. Returns the rows that now have none.
    /// </summary>
    private IReadOnlyList<int> LeaveOutLoneOutlier(Span<double> scores, MendedFit mended)
    {
        IReadOnlyList<int> leftOut = mended.Scoring.LeftOut;
        if (n > ManyRows) return leftOut;
        if (mended.Fit.LoneRow(LoneOutlierRatio) is not { } worst) return leftOut;
        bool isOrdinary = Math.Abs(mended.Fit.Residuals[worst]) / LoneOutlierRatio < 2 * mended.Fit.Scale;
        if (isOrdinary) return leftOut;
        leftOut = [.. leftOut, worst];

        // The other rows share its score, so that theirs stay centred.
        double share = scores[worst] / (n - leftOut.Count);
        for (int i = 0; i < n; i++) scores[i] += share;
        foreach (int row in leftOut) scores[row] = 0;
        return leftOut;
    }

    /// <summary>The smallest gap between the values of a response with many ties; otherwise 0.</summary>
    [MethodImpl(Simd.Hot)]
    private double RoundingStep()
    {
        double[] sorted = regressors.SortedResponse;
        double step = double.PositiveInfinity;
        int ties = 0;
        for (int i = 1; i < sorted.Length; i++)
        {
            if (sorted[i] == sorted[i - 1]) ties++;
            else step = Math.Min(step, sorted[i] - sorted[i - 1]);
        }
        return ties > sorted.Length / 2 && ties < sorted.Length - 1 ? step : 0;
    }

    /// <summary>Residuals of one size, as an exact curve leaves them, are no evidence of a change.</summary>
    private SpreadEvidence? AllOfOneSize()
    {
        FTest nothing = new(0, trend.Length, n - 1 - trend.Length);
        return nothing.Exists ? new([new(SpreadPattern.Trend, nothing)], IsMeanInDoubt: false) : null;
    }

    private FTest TestTrend(Span<double> scores, IReadOnlyList<int> leftOut, MendedFit mended, Sample sample)
    {
        AuxiliaryRegression regression = new(trend, n, leftOut);
        int indicators = regression.Numerator - numberCount;
        if (SmallCategories.AreMostlyPairs(indicators, n - leftOut.Count)) return default;
        FTest test = regression.Test(scores);
        bool needsCorrection = test.Exists && SmallCategories.Matter(sample.Block.Design, indicators);
        return needsCorrection ? new SmallCategories(regression, mended, sample).Correct(test) : test;
    }

    private List<double[]> ConstantBasis() => [Vectors.Filled(subset.Count, 1 / Math.Sqrt(subset.Count))];
}
