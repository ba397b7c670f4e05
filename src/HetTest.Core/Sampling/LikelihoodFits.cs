using System.Runtime.CompilerServices;
using HetTest.Core.Fitting;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;
using HetTest.Core.Sampling.Kernels;

namespace HetTest.Core.Sampling;

/// <summary>
/// The likelihood ratio of every sample in a block, for f or for fm. Simulated samples go to a
/// <see cref="LaneClimber"/>. The observed sample, and any that do not converge there, go to
/// <see cref="LikelihoodFitter"/>. NaN stands for "no maximum".
/// </summary>
internal sealed class LikelihoodFits : SharedFits
{
    private static readonly object ProfileKey = new();
    private static readonly object ModifiedKey = new();

    private readonly Objective objective;
    private readonly Objective modified;
    private readonly LikelihoodFitter fitter;
    private readonly LaneClimber? climber;
    private readonly double[] minima;

    // fm at each estimate. The lanes find theirs only when asked.
    private readonly double[] modifiedValues;
    private bool hasModifiedValues;

    private LikelihoodFits(SampleBlock block, bool isModified)
    {
        Design design = block.Design;
        modified = Objective.ModifiedProfile(design.N, design.K);
        objective = isModified ? modified : Objective.Profile(design.N);
        fitter = new(design.Mean, design.Variance, design.Shape, block.Workload);
        bool usesLanes = !block.IsObserved && ColumnTables.AreAffordable(design.N, design.K + design.P);
        climber = usesLanes ? new(block, objective) : null;
        minima = new double[block.Samples.Length];
        modifiedValues = new double[block.Samples.Length];
    }

    /// <summary>The row whose variance ran to zero in the observed sample.</summary>
    public int HeaviestRow => fitter.HeaviestRow;

    [MethodImpl(Simd.Hot)]
    public static LikelihoodFits Of(SampleBlock block, bool isModified)
    {
        LikelihoodFits fits = isModified
            ? block.Workspace(ModifiedKey, static owner => new LikelihoodFits(owner, isModified: true))
            : block.Workspace(ProfileKey, static owner => new LikelihoodFits(owner, isModified: false));
        fits.Refresh(block);
        return fits;
    }

    /// <summary>The objective at constant variance, less its minimum.</summary>
    public double Ratio(Sample sample) => Math.Max(0, AtNull(objective, sample) - minima[sample.Index]);

    /// <summary>fm at constant variance, less fm at the estimate from f.</summary>
    public double ModifiedRatioAtEstimate(Sample sample)
    {
        if (!hasModifiedValues) climber?.FindValues(modified, modifiedValues);
        hasModifiedValues = true;
        return AtNull(modified, sample) - modifiedValues[sample.Index];
    }

    [MethodImpl(Simd.Hot)]
    protected override void Compute(SampleBlock block)
    {
        hasModifiedValues = false;
        climber?.Climb();
        for (int i = 0; i < block.Count; i++)
        {
            if (climber is not null && climber.HasConverged(i)) minima[i] = climber.Minimum(i);
            else FitAlone(block.Samples[i]);
        }
    }

    // X is orthonormal, so at constant variance only the sum of squares is left of any objective.
    private static double AtNull(Objective objective, Sample sample) => objective.Power * Math.Log(sample.SumOfSquares);

    private void FitAlone(Sample sample)
    {
        bool hasMaximum = fitter.TryFit(objective, sample.Response, sample.Residuals);
        minima[sample.Index] = hasMaximum ? fitter.Minimum : double.NaN;
        bool needsModified = hasMaximum && !objective.Restricted;
        modifiedValues[sample.Index] = needsModified ? fitter.ValueAtEstimate(modified) : double.NaN;
    }
}
