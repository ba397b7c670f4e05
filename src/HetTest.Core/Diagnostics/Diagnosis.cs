using HetTest.Core.Fitting;
using HetTest.Core.Methods;
using HetTest.Core.Modelling;
using HetTest.Core.Sampling;
using HetTest.Core.Search;
using HetTest.Core.Search.Curves;
using HetTest.Core.Search.Models;
using HetTest.Core.Search.Spreads;

namespace HetTest.Core.Diagnostics;

/// <summary>
/// What a robust look at a design's response shows: what its mean lacks, whether and how its spread changes, which rows
/// are outliers, and what else could mislead a test or a fit. Every cmdlet takes its judgements of the data from here.
/// </summary>
internal sealed class Diagnosis
{
    private const double ChangeLevel = 0.05;
    private const double SignLevel = 0.2;

    // Some dozens of curves are tried, so Auto allows for more of them than are worth telling.
    private static readonly double SignOfCurve = -Math.Log(4e-3);

    // In standard deviations under normal errors, 1 or 2% of which reach them.
    private static readonly ShapeExcess ClearTails = new(Kurtosis: 3.2, Skew: 2.8);

    private readonly Frame given;
    private readonly int[] gross;
    private readonly Sample observed;
    private readonly MeanSearch search;
    private readonly Standardizer standardizer;
    private List<SpreadTerm>? chosen;

    private Diagnosis(Frame given, int[] gross, Sample observed, MeanSearch search, MeanFit mean, SpreadAxes? axes)
    {
        this.given = given;
        this.gross = gross;
        this.observed = observed;
        this.search = search;
        Mean = mean;
        Axes = axes;
        Evidence = axes is null ? null : new SpreadTests(search.Rows, axes).Run(mean, observed);

        // Outliers and tails are judged against a spread that changes: a noisy row is no outlier.
        standardizer = new(mean, search.Rows, Workload);
        List<SpreadTerm> terms = FindsChange ? Choose(standardizer.Suspects, search.Searched) : [];
        (double[] errors, int[] outliers) = standardizer.Run(terms);
        if (FindsChange && search.Searched == search.Rows) chosen = terms;
        OutlierIndexes = mean.LacksFit ? [] : outliers;

        int[]? kept = gross.Length == 0 ? null : [.. Enumerable.Range(0, given.Count).Except(gross)];
        GivenOutlierIndexes = [.. gross, .. OutlierIndexes.Select(row => kept?[row] ?? row)];
        OutlierRows = [.. GivenOutlierIndexes.Select(given.SourceRow).Distinct()];
        Caveat?[] signs =
        [
            OutlierRows.Count > 0 ? new Outliers(OutlierRows) : null,
            Tails(errors),
            Curvature(),
            CorrelationCheck.Of(Design, mean, Order, errors),
        ];
        Signs = [.. signs.OfType<Caveat>()];
    }

    /// <summary>The one that was given, less any rows with <see cref="GrossErrors"/>.</summary>
    public Design Design => observed.Block.Design;

    public MeanFit Mean { get; }

    /// <summary>The order of the rows in time, if one is known.</summary>
    public TimeOrder? Order => search.Order;

    /// <summary>Null if there is nothing for the spread to depend on.</summary>
    public SpreadAxes? Axes { get; }

    /// <summary>Auto's; null if it has no statistic.</summary>
    public SpreadEvidence? Evidence { get; }

    public double? AutoPValue => Evidence?.PValue;

    /// <summary>Whether Auto finds a change of spread at the usual level.</summary>
    public bool FindsChange => AutoPValue <= ChangeLevel;

    /// <summary>Among the rows of the <see cref="Design"/>, worst first.</summary>
    public IReadOnlyList<int> OutlierIndexes { get; }

    /// <summary>Among the rows of the design that was given, with the gross errors first.</summary>
    public IReadOnlyList<int> GivenOutlierIndexes { get; }

    /// <summary>The same, by their numbers in the source.</summary>
    public IReadOnlyList<int> OutlierRows { get; }

    /// <summary>The caveats, and the mere signs of them.</summary>
    public IReadOnlyList<Caveat> Signs { get; }

    /// <summary>Those that are worth telling in any case.</summary>
    public IReadOnlyList<Caveat> Caveats => [.. Signs.Where(caveat => caveat.IsClear)];

    /// <summary>The likeliest change, whether or not there is evidence of one.</summary>
    public Spread Spread => field ??= new(this, standardizer.Without([]), Terms, Chosen, Workload);

    public Leads Leads => new(Mean.Curves, FindsChange ? Chosen : [], given.Data)
    {
        FindsChange = FindsChange,
        HasSign = AutoPValue is null or <= SignLevel,
    };

    /// <summary>Auto's own, with every caveat that is worth telling.</summary>
    public Judgement Judgement => FindsChange
        ? new(Verdict.Heteroskedastic, Caveats, OutlierRows, Spread)
        : new(Evidence is null ? Verdict.Inconclusive : Verdict.NoEvidence, Caveats, OutlierRows, Spread: null);

    private List<SpreadTerm> Terms => field ??= SpreadTerm.Along(Axes?.Numbers, Design);

    private List<SpreadTerm> Chosen => chosen ??= Choose(OutlierIndexes, search.Rows);

    private Workload Workload => observed.Block.Workload;

    /// <summary>Along the design's variance predictors, if it has any.</summary>
    public static Diagnosis Of(Design given, Workload workload)
    {
        (int[] gross, Design design) = GrossErrors.Find(given, workload);
        Sample observed = new SampleBlock(design, workload).Samples[0];
        MeanSearch search = new(design);
        MeanFit mean = search.Run(observed.Residuals, observed.Resolution, workload);
        SpreadAxes? axes = design.HasVariancePredictors ? SpreadAxes.OfVariancePredictors(search.Rows) : null;
        return new(given.Frame, gross, observed, search, mean, axes);
    }

    /// <summary>The same mean, with its spread examined along other axes.</summary>
    public Diagnosis Along(Func<Subsample, SpreadAxes> axes) =>
        new(given, gross, observed, search, Mean, axes(search.Rows));

    /// <summary>A change that Auto finds at this level, but not as a trend.</summary>
    public OtherShape? OtherShapeAt(double alpha)
    {
        if (Evidence is null) return null;
        bool isOtherShape = Evidence.PValue <= alpha && Evidence.PValueOf(SpreadPattern.Trend) > alpha;
        return isOtherShape ? new() { IsClear = Evidence.Strongest.Pattern == SpreadPattern.Bend } : null;
    }

    private List<SpreadTerm> Choose(IReadOnlyList<int> leftOut, Subsample rows) =>
        TermSearch.Run(standardizer.Without(leftOut), Terms, rows, FindsChange, Workload);

    private HeavyTails? Tails(double[] errors)
    {
        if (!Mean.LacksFit && ShapeExcess.Of(errors).Exceeds(ClearTails)) return new();

        // What misleads a test is the shape of the least-squares residuals, whatever its cause. On few rows a changing
        // spread alone gives them a high kurtosis, so there it takes more.
        ShapeExcess sign = new(Kurtosis: Math.Min(ClearTails.Kurtosis, 1.4 + 35.0 / Design.N), Skew: 1.8);
        bool mayBeHeavy = ShapeExcess.Of(observed.Residuals).Exceeds(sign) || SmallCategories.AreTiny(Design);
        return mayBeHeavy ? new() { IsClear = false } : null;
    }

    private CurvedMean? Curvature()
    {
        if (!Mean.Curves.Any(curve => curve.Evidence > SignOfCurve)) return null;

        // A noisy stretch can still look like a curve, so there it takes more.
        double least = (FindsChange ? 1.5 : 1) * FoundCurve.BeyondDoubt;
        List<FoundCurve> clear = [.. Mean.Curves.Where(curve => curve.Evidence > least)];
        return new(clear.Count > 0 ? clear : Mean.Curves, Mean.LacksFit) { IsClear = clear.Count > 0 };
    }
}
