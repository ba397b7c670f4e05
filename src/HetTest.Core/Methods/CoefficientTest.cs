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
    private readonly Design design;
    private readonly NullModel hypothesis;

    public CoefficientTest(Design design, NullModel hypothesis)
    {
        (this.design, this.hypothesis, Null) = (design, hypothesis, new ChiSquaredDistribution(hypothesis.DegreesOfFreedom));
        design.RequireRows(design.K + design.P + 2, "a likelihood ratio test of this model");
        MaximumCheck.RequireSharedVariances(design);
    }

    public override double Evaluate(Sample sample) => TryFit(sample, out _) is { } fit && 1 + fit.Correction / hypothesis.DegreesOfFreedom is > 0 and double factor
        ? fit.Ratio / factor
        : double.NaN;

    /// <summary>Fits both models. On failure, <paramref name="row"/> is the one whose variance ran to zero, or -1 if the null itself is impossible.</summary>
    public Fit? TryFit(Sample sample, out int row)
    {
        (LikelihoodFitter full, LikelihoodFitter held) = sample.Block.Workspace(this, block => Tuple.Create(
            new LikelihoodFitter(design.Mean.Columns, design.Shape, block.Workload), new LikelihoodFitter(hypothesis.Mean.Columns, hypothesis.Model, block.Workload)));
        int n = design.N;
        double[] response = sample.Block.IsObserved ? hypothesis.Response : sample.Response, residuals = (double[])response.Clone();
        hypothesis.Mean.Project(residuals);
        row = -1;
        if (hypothesis.Start(Vectors.Dot(residuals, residuals) / n) is not { } start) return null;
        bool hasMaximum = held.TryFit(Objective.KnownScale, response, residuals, start) || start.Length == 0;
        double atNull = held.ValueAtEstimate(Objective.KnownScale);
        row = held.HeaviestRow;
        if (!hasMaximum || !double.IsFinite(atNull)) return null;

        // The full model contains the null, so a lower maximum is the wrong one. Then, or with none, it climbs from the null's estimate.
        double[] rho = hypothesis.Model.Predict(held.Point);
        double Ratio() => atNull - (full.Minimum + n * (1 - Math.Log(n)));
        hasMaximum = full.TryFit(Objective.Profile(n), sample.Response, sample.Residuals);
        if (!hasMaximum || Ratio() < -1e-7) hasMaximum = full.TryFit(Objective.Profile(n), sample.Response, sample.Residuals, ShapeOf(rho));
        row = full.HeaviestRow;
        if (!hasMaximum) return null;

        double[] roots = Array.ConvertAll(rho, value => Math.Exp(-design.Function.LogVariance(value) / 2)), slopes = Array.ConvertAll(rho, design.Function.Slope);
        double Epsilon(Basis x, Basis w) => BartlettTerm.Epsilon(x.Scaled(roots).Columns, w.Scaled(slopes).Columns, n, design.Function.Curvature, sample.Block.Workload);
        return new(Math.Max(0, Ratio()), Epsilon(design.Mean, design.Variance) - Epsilon(hypothesis.Mean, hypothesis.Variance), roots);
    }

    /// <summary>The point of the design's shape that has these variances, up to their common scale.</summary>
    private double[] ShapeOf(double[] rho)
    {
        double scale = design.Function.IsLinear ? rho.Average() : 1;
        return Array.ConvertAll(design.Shape.Columns, column => Vectors.Dot(column, rho) / scale);
    }

    /// <param name="Roots">One over each row's standard deviation under the null.</param>
    internal sealed record Fit(double Ratio, double Correction, double[] Roots);
}
