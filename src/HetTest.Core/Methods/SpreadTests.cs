using HetTest.Core.Fitting;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;
using HetTest.Core.Sampling;
using HetTest.Core.Search;
using HetTest.Core.Search.Curves;

namespace HetTest.Core.Methods;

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

/// <param name="Share">Its part of the level, among the patterns that the design allows.</param>
internal sealed record PatternTest(SpreadPattern Pattern, double Share, FTest Test)
{
    public double PValue { get; } = Test.UpperTail;
}

/// <summary>The tests of one response for each pattern.</summary>
internal sealed record SpreadEvidence(IReadOnlyList<PatternTest> Tests)
{
    /// <summary>Wilson's harmonic mean p-value, which loses nothing where patterns nearly coincide.</summary>
    public double PValue { get; } = Tests.Sum(test => test.Share) / Tests.Sum(test => test.Share / test.PValue);

    public PatternTest Strongest => Tests.OrderBy(test => test.PValue / test.Share).First();

    public double PValueOf(SpreadPattern pattern) => Tests.FirstOrDefault(test => test.Pattern == pattern)?.PValue ?? 1;
}

/// <summary>Regresses the <see cref="SpreadScores"/> of a fit on each <see cref="SpreadPattern"/>.</summary>
internal sealed class SpreadTests
{
    private const int FewRows = 1000;

    // A lone outlier is this many times as large as any other residual.
    private const double LoneOutlierRatio = 2.7;

    private readonly int n;
    private readonly Subsample rows;
    private readonly SpreadAxes axes;

    // Each pattern's centred, orthonormal columns, on the subsample. The trend's are on all the rows.
    private readonly double[][] ranks;
    private readonly double[][] ranksAndSquares;
    private readonly double[][] size;

    public SpreadTests(Subsample rows, SpreadAxes axes)
    {
        this.rows = rows;
        this.axes = axes;
        n = rows.Design.N;

        double[][] numbers = [.. rows.NumbersAmong(axes.Numbers).Select(z => rows.Regressor(z).Ranks)];
        IEnumerable<double[]> squares = numbers.Select(column => Vectors.Product(column, column));
        double[][] basis = GramSchmidt.Of([Vectors.Filled(rows.Count, 1), .. numbers.Select(x => (double[])x.Clone())]);
        ranks = [.. basis.Skip(1)];
        foreach (double[] square in squares) GramSchmidt.TryAppend(ref basis, square);
        ranksAndSquares = [.. basis.Skip(1)];
        size = axes.Fitted is { } fitted ? GramSchmidt.Of([[.. fitted.Ranks]]) : [];
    }

    /// <summary>Null if there is nothing to compare.</summary>
    public SpreadEvidence? Run(MeanFit mean, Sample sample)
    {
        using RowBuffer buffer = new(n);
        Span<double> scores = buffer.Values;

        // On a scale finer than the steps of a rounded response, the scores would follow the rounding.
        double step = sample.Block.IsObserved ? rows.RoundingStep : 0;
        double scale = Math.Max(mean.Fit.Scale, step);
        bool isBinary = step > 0 && rows.IsResponseBinary;
        if (mean.LacksFit || !mean.Scoring.TryScore(mean.Fit.Residuals, scale, scores, isBinary)) return NoEvidence();
        IReadOnlyList<int> leftOut = [.. mean.Scoring.LeftOut.Union(LoneOutlier(mean, step))];
        Downweight(scores, mean);
        foreach (int row in leftOut) scores[row] = 0;
        double centre = Vectors.Sum(scores) / (n - leftOut.Count);
        foreach (ref double score in scores) score -= centre;
        foreach (int row in leftOut) scores[row] = 0;
        FTest onTrend = TestTrend(scores, leftOut, mean, sample);

        if (!rows.IsWhole)
        {
            // In a part of a large design, the few rows without a score do no harm.
            leftOut = [];
            scores = rows.Of(buffer.Array);
            Vectors.AddScaled(scores, -Vectors.Sum(scores) / rows.Count, Vectors.Filled(rows.Count, 1));
        }

        AuxiliaryRegression On(double[][] columns) => new(columns, rows.Count, leftOut);
        AuxiliaryRegression onRanks = On(ranks);
        List<PatternTest> tests =
        [
            new(SpreadPattern.Trend, 0.45, onTrend),
            new(SpreadPattern.RankTrend, 0.2, onRanks.Test(scores)),
            new(SpreadPattern.Size, 0.15, On(size).Test(scores)),
            new(SpreadPattern.Bend, 0.2, On(ranksAndSquares).TestBeyond(onRanks, scores)),
        ];
        tests.RemoveAll(each => !each.Test.Exists);
        return tests.Count > 0 ? new(tests) : null;
    }

    /// <summary>On few rows even a bounded score can hide a change, so one far beyond all others is left out.</summary>
    /// <param name="step">Of a rounded response. Without its one miss by a step, no noise would be left.</param>
    private int[] LoneOutlier(MeanFit mean, double step)
    {
        if (n > FewRows || mean.Fit.LoneRow(LoneOutlierRatio) is not { } row) return [];
        return Math.Abs(mean.Fit.Residuals[row]) > 1.5 * step ? [row] : [];
    }

    /// <summary>
    /// Mallows's weights. Where few rows carry the mean, as in the tail of a skewed predictor, a large residual is as
    /// likely a bend that was missed. Along a curve, a row counts as far by the leverage that a cubic would give it.
    /// </summary>
    private void Downweight(Span<double> scores, MeanFit mean)
    {
        double[][] basis = mean.Basis;
        IEnumerable<ModelColumn?> curved = mean.Curves.Select(curve => curve.Finest.First.X?.Column).Distinct();
        foreach (ModelColumn x in n <= FewRows ? curved.OfType<ModelColumn>() : [])
        {
            CurveColumn Power(int power) => new(new(rows.Regressor(x), power), default);
            GramSchmidt.TryAppend(ref basis, Power(2).Fill(new double[n], rows));
            GramSchmidt.TryAppend(ref basis, Power(3).Fill(new double[n], rows));
        }
        double[] leverage = basis == mean.Basis ? mean.Leverage : HatProducts.Diagonal(basis, n);

        // Up to twice the mean leverage, a row has its full weight.
        double usual = 1 - 2.0 * mean.Basis.Length / n;
        for (int i = 0; i < n; i++)
        {
            if (1 - leverage[i] < usual) scores[i] *= Math.Pow((1 - leverage[i]) / usual, 2);
        }
    }

    /// <summary>Residuals that are all of one size, or are a curve's own misfit, are no evidence of a change.</summary>
    private SpreadEvidence? NoEvidence()
    {
        FTest nothing = new(0, axes.Centred.Length, n - 1 - axes.Centred.Length);
        return nothing.Exists ? new([new(SpreadPattern.Trend, 1, nothing)]) : null;
    }

    private FTest TestTrend(Span<double> scores, IReadOnlyList<int> leftOut, MeanFit mean, Sample sample)
    {
        AuxiliaryRegression regression = new(axes.Centred, n, leftOut);
        int indicators = regression.Numerator - axes.Numbers.Count;
        if (SmallCategories.AreMostlyPairs(indicators, n - leftOut.Count)) return default;

        FTest test = regression.Test(scores);
        bool needsCorrection = test.Exists && SmallCategories.Matter(sample.Block.Design, indicators);
        return needsCorrection ? new SmallCategories(regression, mean, sample).Correct(test) : test;
    }
}
