using HetTest.Core.Fitting;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;
using HetTest.Core.Sampling;

namespace HetTest.Core.Methods;

/// <summary>
/// Aubin and Cordeiro (1997): that some mean and variance coefficients equal given values. The statistic is
/// w = 2(ℓ̂ − ℓ̃) over 1 + (ε(X, W) − ε(X₁, W₁))/df, with ε taken at the null estimate; χ² on the number held.
/// </summary>
internal sealed class CoefficientTest : PreparedTest
{
    // A ratio further below zero than this is more than rounding.
    private const double LeastRatio = -1e-7;

    private readonly Design design;
    private readonly NullModel hypothesis;

    public CoefficientTest(Design design, NullModel hypothesis)
    {
        this.design = design;
        this.hypothesis = hypothesis;
        Null = new ChiSquaredDistribution(hypothesis.DegreesOfFreedom);
        design.RequireRows(design.K + design.P + 2, "a likelihood ratio test of this model");
        MaximumCheck.RequireSharedVariances(design);
    }

    public override double Evaluate(Sample sample)
    {
        if (TryFit(sample, out _) is not { } fit) return double.NaN;
        double factor = 1 + fit.Correction / hypothesis.DegreesOfFreedom;
        return factor > 0 ? fit.Ratio / factor : double.NaN;
    }

    /// <summary>Fits both models.</summary>
    /// <param name="row">On failure, the one whose variance ran to zero, or -1 if the null is impossible.</param>
    public Fit? TryFit(Sample sample, out int row)
    {
        (LikelihoodFitter full, LikelihoodFitter held) = sample.Block.Workspace(this, block => new Fitters(
            new(design.Mean, design.Variance, design.Shape, block.Workload),
            new(hypothesis.Mean, hypothesis.Variance, hypothesis.Model, block.Workload)));
        double atNull = FitNull(held, sample, out row);
        if (!double.IsFinite(atNull)) return null;

        int n = design.N;
        double[] rho = hypothesis.Model.Predict(held.Point);
        double Ratio() => atNull - (full.Minimum + n * (1 - Math.Log(n)));
        bool Climb(double[]? start) => full.TryFit(Objective.Profile(n), sample.Response, sample.Residuals, start);

        // The full model contains the null, so a lower maximum is the wrong one.
        bool hasMaximum = (Climb(start: null) && Ratio() >= LeastRatio) || Climb(ShapeOf(rho));
        row = full.HeaviestRow;
        if (!hasMaximum) return null;

        double[] roots = Array.ConvertAll(rho, value => Math.Exp(-design.Function.LogVariance(value) / 2));
        return new(Math.Max(0, Ratio()), Correction(rho, roots, sample.Block.Workload), roots);
    }

    /// <summary>The objective at the null's estimate; NaN if there is none.</summary>
    private double FitNull(LikelihoodFitter fitter, Sample sample, out int row)
    {
        double[] response = sample.Block.IsObserved ? hypothesis.Response : sample.Response;
        double[] residuals = (double[])response.Clone();
        hypothesis.Mean.Project(residuals);
        row = -1;
        if (hypothesis.Start(Vectors.Dot(residuals, residuals) / design.N) is not { } start) return double.NaN;
        bool hasMaximum = fitter.TryFit(Objective.KnownScale, response, residuals, start) || start.Length == 0;
        double value = fitter.ValueAtEstimate(Objective.KnownScale);
        row = fitter.HeaviestRow;
        return hasMaximum ? value : double.NaN;
    }

    /// <summary>ε(X, W) − ε(X₁, W₁).</summary>
    private double Correction(double[] rho, double[] roots, Workload workload)
    {
        double[] slopes = Array.ConvertAll(rho, design.Function.Slope);
        double Epsilon(Basis x, Basis w) =>
            BartlettTerm.Epsilon(x.Scaled(roots), w.Scaled(slopes), design.Function.Curvature, workload);
        return Epsilon(design.Mean, design.Variance) - Epsilon(hypothesis.Mean, hypothesis.Variance);
    }

    /// <summary>The point of the design's shape that has these variances, up to their common scale.</summary>
    private double[] ShapeOf(double[] rho)
    {
        double scale = design.Function.IsLinear ? rho.Average() : 1;
        return Array.ConvertAll(design.Shape.Columns, column => Vectors.Dot(column, rho) / scale);
    }

    /// <param name="Roots">One over each row's standard deviation under the null.</param>
    internal sealed record Fit(double Ratio, double Correction, double[] Roots);

    private sealed record Fitters(LikelihoodFitter Full, LikelihoodFitter Held);
}
