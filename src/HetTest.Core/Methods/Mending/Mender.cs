using HetTest.Core.Fitting;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;
using HetTest.Core.Sampling;

namespace HetTest.Core.Methods.Mending;

/// <summary>Makes the <see cref="MendedFit"/> of any response on one design, from any thread.</summary>
internal sealed class Mender
{
    // In standard errors of a correlation.
    private const double CorrelatedInTime = 1.5;
    private const double CorrelatedInSteps = 2.3;

    private const double HarmlessCorrelation = 0.05;
    private const double LargestCorrelation = 0.99;

    // A row is far from the others above this leverage, or above this multiple of the mean leverage.
    private const double FarLeverage = 0.5;
    private const double FarMultiple = 10;

    private readonly Design design;
    private readonly CurveSearch search;
    private readonly SpreadScores scoring;

    private Mender(Design design)
    {
        this.design = design;
        Regressors = new(design);
        search = new(Regressors);
        scoring = new(design.Leverage);
        Order = TimeOrder.Of(Regressors);
    }

    public Regressors Regressors { get; }

    public TimeOrder? Order { get; }

    /// <summary>Half as much again as Schwarz's, since the columns were chosen from many.</summary>
    private double ColumnCost => 1.5 * Math.Log(design.N);

    public static Mender For(Design design) => design.Derived(static design => new Mender(design));

    /// <summary>The observed sample is mended once, however many tests and checks ask.</summary>
    public MendedFit Mend(Sample sample) =>
        sample.Block.IsObserved ? sample.Block.Workspace(this, _ => Fit(sample)) : Fit(sample);

    private MendedFit Fit(Sample sample)
    {
        MendedFit Finish(CurvedFit curved) => Whitened(OnAllRows(curved, sample), sample);
        CurvedFit straight = search.Start(sample);
        MendedFit mended = Finish(search.Run(straight, sample));
        if (mended.Curves.Count == 0 || !Regressors.Subset.IsWhole) return mended;

        // A mistyped predictor bends the mean, and correlated errors wander like a curve.
        if (StraightWithoutFarRow(sample) is { } start)
        {
            MendedFit without = Finish(start);
            if (Cost(without) < Cost(mended) + ColumnCost) mended = without;
        }
        MendedFit correlated = Finish(straight);
        return correlated.Whitening is not null && Cost(correlated) < Cost(mended) ? correlated : mended;
    }

    /// <summary>Schwarz's criterion.</summary>
    private double Cost(MendedFit mended) =>
        2 * design.N * Math.Log(mended.Fit.Scale) + mended.Basis.Length * ColumnCost;

    /// <summary>Null if no row is far, or if the other rows curve too.</summary>
    private CurvedFit? StraightWithoutFarRow(Sample sample)
    {
        if (FindFarRow() is not { } row) return null;
        CurvedFit start = search.StartWithout(row, sample);
        return search.FindsAny(start, sample) ? null : start;
    }

    /// <summary>The row whose predictors lie furthest from the others', if that is far.</summary>
    private int? FindFarRow()
    {
        int row = Enumerable.Range(0, design.N).Except(scoring.LeftOut).OrderBy(i => -design.Leverage[i]).First();
        return design.Leverage[row] > Math.Min(FarLeverage, FarMultiple * design.K / design.N) ? row : null;
    }

    private MendedFit OnAllRows(CurvedFit curved, Sample sample)
    {
        if (!Regressors.Subset.IsWhole) curved = new SubsetExtension(Regressors, sample).Apply(curved);

        // One more column changes no leverage of a large design.
        bool isChanged = curved.Basis.Length > design.K && Regressors.Subset.IsWhole;
        SpreadScores scores = isChanged ? ScoringOf(curved.Basis) : scoring;
        return new(curved.Basis, curved.Fit, scores, curved.Curves, Whitening: null) { StrayRow = curved.StrayRow };
    }

    private SpreadScores ScoringOf(double[][] basis) => new(HatProducts.Diagonal(basis, design.N));

    private MendedFit Whitened(MendedFit mended, Sample sample)
    {
        if (Order is null) return mended;
        double correlation = TimeOrder.LagCorrelation(mended.Fit.Residuals, mended.Fit.Scale, Order.Rows);
        double standardErrors = correlation * Math.Sqrt(design.N);
        bool isClear = Order.IsCertain
            ? Math.Abs(standardErrors) > CorrelatedInTime
            : standardErrors > CorrelatedInSteps;
        if (!isClear || Math.Abs(correlation) < HarmlessCorrelation) return mended;

        // Each fitted column that is smooth in time takes some of the correlation out of the residuals.
        int smoothColumns = 2 + mended.Basis.Length - design.K;
        double bias = correlation > 0 ? 2 * correlation * smoothColumns / design.N : 0;
        Whitening whitening = new(Order, Math.Min(LargestCorrelation, correlation + bias));
        double[][] basis = Orthonormal.Of(mended.Basis.Select(whitening.Apply));
        double[] residuals = whitening.Apply(mended.Fit.Residuals);
        Orthonormal.Residualize([.. basis], residuals);
        StudentFit fit = StudentFit.Of(basis, residuals, sample.Resolution);
        return mended with { Basis = basis, Fit = fit, Scoring = ScoringOf(basis), Whitening = whitening };
    }
}
