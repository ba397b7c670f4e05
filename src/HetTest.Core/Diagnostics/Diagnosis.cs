using HetTest.Core.Methods;
using HetTest.Core.Methods.Mending;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;
using HetTest.Core.Sampling;
using HetTest.Core.Search.Spreads;

namespace HetTest.Core.Diagnostics;

/// <summary>
/// What a robust look at an observed response shows: whether and how its spread changes along some axes, and what in
/// it could mislead another test.
/// </summary>
internal sealed class Diagnosis
{
    // From here on, outliers and tails are judged against the fitted spread: a noisy row is then no outlier.
    private const double ChangeLevel = 0.05;

    // A lone suspect is this many times as large as any other residual.
    private const double SuspectRatio = 4;

    // In standard deviations under normal errors, 1 or 2% of which reach them.
    private static readonly ShapeExcess ClearTails = new(Kurtosis: 3.2, Skew: 2.8);

    private readonly Sample observed;
    private readonly SpreadAxes? axes;
    private readonly Mender mender;
    private readonly ErrorTails tails;
    private readonly SpreadEvidence? evidence;
    private Errors? withSpread;

    /// <param name="axes">Null if there is nothing for the spread to depend on.</param>
    public Diagnosis(Sample observed, SpreadAxes? axes, Auto? auto = null)
    {
        this.observed = observed;
        this.axes = axes;
        mender = Mender.For(Design);
        Mean = mender.Mend(observed);
        tails = ErrorTails.For(mender.Regressors.SortedResponse);
        evidence = axes is null ? null : (auto ?? new Auto(Design, axes)).Examine(observed);

        Errors errors = FindsChange ? WithSpread : WithConstantSpread();
        int[] outliers = Mean.StrayRow is { } stray ? [stray, .. errors.Outliers] : errors.Outliers;
        OutlierIndexes = [.. outliers.Distinct()];
        OutlierRows = [.. outliers.Select(Design.Frame.SourceRow).Distinct()];
        Signs = [.. FindCaveats(errors).OfType<Caveat>()];
    }

    public Design Design => observed.Block.Design;

    /// <summary>The robust fit of the mean, with the curves that it lacked and without serial correlation.</summary>
    public MendedFit Mean { get; }

    /// <summary>Among the rows of the <see cref="Design"/>, worst first.</summary>
    public IReadOnlyList<int> OutlierIndexes { get; }

    /// <summary>Whether Auto finds a change of spread at the usual level.</summary>
    public bool FindsChange => AutoPValue <= ChangeLevel;

    /// <summary>Null if Auto has no statistic.</summary>
    public double? AutoPValue => evidence?.PValue;

    /// <summary>Source row numbers, worst first.</summary>
    public IReadOnlyList<int> OutlierRows { get; }

    /// <summary>The caveats, and the mere signs of them.</summary>
    public IReadOnlyList<Caveat> Signs { get; }

    /// <summary>Those that are worth telling in any case.</summary>
    public IReadOnlyList<Caveat> Caveats => [.. Signs.Where(caveat => caveat.IsClear)];

    /// <summary>The likeliest change, whether or not there is evidence of one.</summary>
    public Spread Spread => field ??= new(this, SpreadTerm.Along(axes?.Numbers, Design), observed.Block.Workload);

    public bool HasHeavyTails => Caveats.Any(caveat => caveat is HeavyTails);

    public bool HasManyTies => tails.HasManyTies;

    private RowSubset Subset => mender.Regressors.Subset;

    /// <summary>On few rows a changing spread alone gives a high kurtosis, so there it takes more.</summary>
    private ShapeExcess SignOfTails => new(Kurtosis: Math.Min(ClearTails.Kurtosis, 1.4 + 35.0 / Design.N), Skew: 1.8);

    private Errors WithSpread => withSpread ??= FitTwice(axes is null ? [] : EffectsAlong(axes));

    /// <summary>Along the design's variance predictors, if it has any.</summary>
    public static Diagnosis Of(Design design, Workload workload) => new(
        new SampleBlock(design, workload).Samples[0],
        design.HasVariancePredictors ? SpreadAxes.OfVariancePredictors(design) : null);

    /// <summary>A change that Auto finds at this level, but not as a trend.</summary>
    public OtherShape? OtherShapeAt(double alpha)
    {
        if (evidence is null) return null;
        bool isOtherShape = evidence.PValue <= alpha && evidence.PValueOf(SpreadPattern.Trend) > alpha;
        return isOtherShape ? new() { IsClear = evidence.Strongest.Pattern == SpreadPattern.Bend } : null;
    }

    private List<SpreadEffect> EffectsAlong(SpreadAxes along) =>
    [
        .. along.Numbers.Select(mender.Regressors.Of).SelectMany(NumberEffect.Along),
        .. along.Categories().Select(category => new CategoryEffect(category, Subset)),
    ];

    private Errors WithConstantSpread()
    {
        if (tails.HasManyTies) return FitTwice([]);
        double[] standardized = new double[Design.N];
        double deviation = Mean.Fit.Scale / tails.ScaleOfNormal;
        Mean.Scoring.Standardize(Mean.Fit.Residuals, deviation, standardized);
        return new(standardized, OutlierRule.Find(standardized, Design.N - Mean.Basis.Length));
    }

    /// <summary>
    /// The second time without the outliers that the first shows. A lone suspect has no say in the first either: at
    /// the end of a predictor's range it could bend the spread so far as to hide itself.
    /// </summary>
    private Errors FitTwice(IReadOnlyList<SpreadEffect> candidates)
    {
        int[] suspect = Mean.Fit.LoneRow(SuspectRatio) is { } row ? [row] : [];
        Errors first = Fit(candidates, suspect);
        return first.Outliers.SequenceEqual(suspect) ? first : Fit(candidates, first.Outliers);
    }

    private Errors Fit(IReadOnlyList<SpreadEffect> candidates, int[] outliers)
    {
        SpreadFit fit = new SpreadSearch(Mean, Subset, tails, outliers).Run(candidates);
        double[] standardized = fit.RootWeights();
        Vectors.Multiply(standardized, standardized, fit.Residuals());
        Mean.Scoring.Standardize(standardized, 1, standardized);

        // A level's spread is known only from its own rows.
        int levels = 1 + fit.Effects.OfType<CategoryEffect>().Sum(effect => effect.DegreesOfFreedom);
        int slopes = fit.Effects.OfType<NumberEffect>().Sum(effect => effect.DegreesOfFreedom);
        int degrees = (Design.N - Mean.Basis.Length) / levels - 2 * slopes;
        return new(standardized, OutlierRule.Find(standardized, degrees), fit);
    }

    private IEnumerable<Caveat?> FindCaveats(Errors errors)
    {
        if (OutlierRows.Count > 0) yield return new Outliers(OutlierRows);
        bool areHeavy = ShapeExcess.Of(errors.Standardized).Exceeds(ClearTails);

        // What misleads a test is the shape of the least-squares residuals, whatever its cause.
        ShapeExcess ofLeastSquares = ShapeExcess.Of(observed.Residuals);
        bool mayBeHeavy = ofLeastSquares.Exceeds(SignOfTails) || SmallCategories.AreTiny(Design);
        if (areHeavy || mayBeHeavy) yield return new HeavyTails { IsClear = areHeavy };
        yield return MeanChecks.Curvature(observed, Mean, errors.Fit);
        yield return MeanChecks.Correlation(Design, Mean, errors.Standardized, errors.Outliers);
    }

    /// <summary>The errors under one model of their spread.</summary>
    /// <param name="Fit">Null for the mended fit's own, constant scale.</param>
    private sealed record Errors(double[] Standardized, int[] Outliers, SpreadFit? Fit = null);
}
