using System.Runtime.CompilerServices;
using HetTest.Core.Fitting;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;
using HetTest.Core.Sampling;

namespace HetTest.Core.Methods;

/// <summary>
/// The likelihood ratio tests, χ² on p. With δ̂ the minimum of f and δ̃ that of fm (see <see cref="Objective"/>):
///
///     LR  = f(0) − f(δ̂)      Harvey (1976); corrected by 1 + c/p, Cordeiro (1993)
///     LRm = fm(0) − fm(δ̃)    Ferrari, Cysneiros and Cribari-Neto (2004); corrected by 1 + cm/p
///     Lm  = fm(0) − fm(δ̂)    Simonoff and Tsai (1994); corrected by 1 + cm/p
/// </summary>
internal sealed class LikelihoodRatio : PreparedTest
{
    private readonly Variant variant;

    public LikelihoodRatio(Design design, Variant variant, bool isCorrected, Workload workload)
    {
        this.variant = variant;
        Null = new ChiSquaredDistribution(RequireTestable(design));
        MaximumCheck.RequireSharedVariances(design);
        if (isCorrected) BartlettFactor = BartlettTerm.Factor(Correction(design, variant, workload), design.P);
    }

    public enum Variant
    {
        Plain,
        Modified,
        SimonoffTsai,
    }

    /// <summary>Returns the degrees of freedom, if the design has variance predictors and enough rows.</summary>
    public static int RequireTestable(Design design)
    {
        design.RequireRows(design.K + design.Z.Length + 2, "a likelihood ratio test of this model");
        return design.P;
    }

    /// <summary>c or cm.</summary>
    public static double Correction(Design design, Variant variant, Workload workload) => variant == Variant.Plain
        ? BartlettTerm.ForLikelihoodRatio(design.Mean, design.Variance, design.Function, workload)
        : BartlettTerm.ForModifiedLikelihoodRatio(design.Variance, design.Function, workload);

    [MethodImpl(Simd.Hot)]
    public override double Evaluate(Sample sample)
    {
        LikelihoodFits fits = Fits(sample);
        double ratio = variant == Variant.SimonoffTsai ? fits.ModifiedRatioAtEstimate(sample) : fits.Ratio(sample);
        return ratio / (BartlettFactor ?? 1);
    }

    public override HetTestException Explain(Sample sample) =>
        MaximumCheck.Failure(sample.Block.Design, Fits(sample).HeaviestRow);

    private LikelihoodFits Fits(Sample sample) => LikelihoodFits.Of(sample.Block, variant == Variant.Modified);
}
