using System.Runtime.CompilerServices;
using HetTest.Core.Fitting;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;
using HetTest.Core.Sampling;

namespace HetTest.Core.Methods.Mending;

/// <summary>Makes the <see cref="MendedFit"/> of any response on one design, from any thread.</summary>
internal sealed class Mender
{
    // In standard errors of a correlation.
    private const double CorrelatedInTime = 1.5, CorrelatedInSteps = 2.3;
    private const double HarmlessCorrelation = 0.05, LargestCorrelation = 0.99;

    private static readonly ConditionalWeakTable<Design, Mender> Known = new();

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

    public static Mender For(Design design) => Known.GetValue(design, static design => new(design));

    /// <summary>The observed sample is mended once, however many tests and checks ask.</summary>
    public MendedFit Mend(Sample sample) => sample.Block.IsObserved
        ? sample.Block.Workspace(this, _ => Whitened(WithCurves(sample), sample))
        : Whitened(WithCurves(sample), sample);

    private MendedFit WithCurves(Sample sample)
    {
        CurvedFit curved = search.Run(sample);
        if (!Regressors.Subset.IsWhole) curved = new SubsetExtension(Regressors, sample).Apply(curved);

        // One more column changes no leverage of a large design.
        bool isChanged = curved.Curves.Count > 0 && Regressors.Subset.IsWhole;
        return new(curved.Basis, curved.Fit, isChanged ? ScoringOf(curved.Basis) : scoring, curved.Curves, null);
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
        return new(basis, fit, ScoringOf(basis), mended.Curves, whitening);
    }
}
