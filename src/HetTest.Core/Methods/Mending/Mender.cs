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

    private static MendedFit Refit(List<double[]> basis, double[] residuals, MendedFit before, Sample sample)
    {
        Orthonormal.Residualize(basis, residuals);
        double[][] columns = [.. basis];
        return before with
        {
            Basis = columns,
            Fit = StudentFit.Of(columns, residuals, sample.Resolution),
            Scoring = new(HatProducts.Diagonal(columns, residuals.Length)),
        };
    }

    private MendedFit WithCurves(Sample sample)
    {
        (List<FoundCurve> curves, double[][] basis, StudentFit fit) = search.Run(sample);
        MendedFit mended = new(basis, fit, scoring, curves, null);
        if (Regressors.Subset.IsWhole)
        {
            return curves.Count == 0 ? mended : mended with { Scoring = new(HatProducts.Diagonal(basis, design.N)) };
        }

        double[][] mean = design.Mean.Columns;
        if (curves.Count == 0) return mended with { Basis = mean, Fit = StudentFit.Of(mean, sample.Residuals, sample.Resolution) };

        // A column for each piece of each curve would double the memory.
        double[] explained = Regressors.Subset.Of(sample.Residuals);
        Vectors.AddScaled(explained, -1, fit.Residuals);
        List<double[]> extended = [.. mean];
        Orthonormal.TryAdd(extended, search.Combine(curves, explained));
        return Refit(extended, [.. sample.Residuals], mended, sample);
    }

    private MendedFit Whitened(MendedFit mended, Sample sample)
    {
        if (Order is null) return mended;
        double correlation = TimeOrder.LagCorrelation(mended.Fit.Bounded(), Order.Rows);
        double standardErrors = correlation * Math.Sqrt(design.N);
        bool isClear = Order.IsCertain ? Math.Abs(standardErrors) > CorrelatedInTime : standardErrors > CorrelatedInSteps;
        if (!isClear || Math.Abs(correlation) < HarmlessCorrelation) return mended;

        // Each fitted column that is smooth in time takes some of the correlation out of the residuals.
        int smoothColumns = 2 + mended.Basis.Length - design.K;
        double bias = correlation > 0 ? 2 * correlation * smoothColumns / design.N : 0;
        Whitening whitening = new(Order, Math.Min(LargestCorrelation, correlation + bias));
        List<double[]> basis = [.. Orthonormal.Of(mended.Basis.Select(whitening.Apply))];
        return Refit(basis, whitening.Apply(mended.Fit.Residuals), mended with { Whitening = whitening }, sample);
    }
}
