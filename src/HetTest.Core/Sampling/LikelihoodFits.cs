using System.Runtime.CompilerServices;
using HetTest.Core.Fitting;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;

namespace HetTest.Core.Sampling;

/// <summary>
/// The likelihood ratio of every sample in a block, for f or for fm. Simulated samples climb side by side in the lanes
/// of <see cref="ILaneKernel"/>, and a lane that finishes takes the next sample at once. The observed sample, and any
/// that the kernel cannot do justice to, go to <see cref="LikelihoodFitter"/>. NaN stands for "no maximum".
/// </summary>
internal sealed class LikelihoodFits : SharedFits
{
    // After a final Newton step of this size a statistic is within about 1e-5, far below any simulation error.
    private const double Tolerance = 0.005;

    private static readonly object ProfileKey = new(), ModifiedKey = new();
    private static readonly ConditionalWeakTable<Design, LaneTables> Tables = new();

    private readonly Objective objective, modified;
    private readonly LikelihoodFitter fitter;
    private readonly ILaneKernel? kernel;
    private readonly TrustRegionOptimizer[] optimizers;
    private readonly int[] occupants;
    private readonly double[] ratios, modifiedRatios;
    private readonly Progress[] progress;
    private bool hasModifiedRatios;

    private LikelihoodFits(SampleBlock block, bool isModified)
    {
        Design design = block.Design;
        modified = Objective.ModifiedProfile(design.N, design.K);
        objective = isModified ? modified : Objective.Profile(design.N);
        fitter = new(design.Mean, design.Variance, design.Shape, block.Workload);
        if (!block.IsObserved && LaneTables.Fit(design.N, design.K, design.P))
        {
            kernel = Tables.GetValue(design, d => new(d.Mean.Columns, d.Shape.Columns, d.N)).CreateKernel(design.Function);
        }
        occupants = new int[kernel?.LaneCount ?? 0];
        optimizers = kernel is null ? [] : [.. block.Samples.Select(_ => new TrustRegionOptimizer(design.Shape, Tolerance))];
        (ratios, modifiedRatios) = (new double[block.Samples.Length], new double[block.Samples.Length]);
        progress = new Progress[block.Samples.Length];
    }

    private enum Progress
    {
        Climbing,
        FittedInLane,
        FittedAlone,
    }

    /// <summary>The row whose variance ran to zero in the observed sample.</summary>
    public int HeaviestRow => fitter.HeaviestRow;

    [MethodImpl(Simd.Hot)]
    public static LikelihoodFits Of(SampleBlock block, bool isModified)
    {
        LikelihoodFits fits = isModified
            ? block.Workspace(ModifiedKey, static b => new LikelihoodFits(b, true))
            : block.Workspace(ProfileKey, static b => new LikelihoodFits(b, false));
        fits.Refresh(block);
        return fits;
    }

    /// <summary>The objective at constant variance, less its minimum.</summary>
    public double Ratio(Sample sample) => ratios[sample.Index];

    /// <summary>fm at constant variance, less fm at this objective's estimate.</summary>
    public double ModifiedRatioAtEstimate(Sample sample)
    {
        if (!hasModifiedRatios) ComputeModifiedRatios(sample.Block);
        return modifiedRatios[sample.Index];
    }

    protected override void Compute(SampleBlock block)
    {
        hasModifiedRatios = false;
        if (kernel is not null) ClimbInLanes(kernel, block);
        else for (int i = 0; i < block.Count; i++) FitAlone(block.Samples[i]);
    }

    // X is orthonormal, so at constant variance only the sum of squares is left of any objective.
    private static double AtNull(Objective objective, Sample sample) => objective.Power * Math.Log(sample.SumOfSquares);

    /// <summary>Puts the samples from <paramref name="first"/> on into the lanes, and returns how many.</summary>
    [MethodImpl(Simd.Inline)]
    private static int Load(ILaneKernel kernel, SampleBlock block, int first)
    {
        int lanes = Math.Min(kernel.LaneCount, block.Count - first);
        for (int lane = 0; lane < lanes; lane++) kernel.SetResponse(lane, block.Samples[first + lane].Residuals);
        return lanes;
    }

    [MethodImpl(Simd.Hot)]
    private void ClimbInLanes(ILaneKernel kernel, SampleBlock block)
    {
        // All samples take their first step together, since that one is cheap.
        for (int first = 0; first < block.Count; first += kernel.LaneCount)
        {
            int lanes = Load(kernel, block, first);
            kernel.Start(objective);
            for (int lane = 0; lane < lanes; lane++)
            {
                optimizers[first + lane].Reset();
                Advance(kernel, lane, block.Samples[first + lane]);
            }
        }

        occupants.AsSpan().Fill(-1);
        for (int next = 0; ;)
        {
            int busy = 0;
            for (int lane = 0; lane < occupants.Length; lane++)
            {
                if (occupants[lane] < 0 || progress[occupants[lane]] != Progress.Climbing)
                {
                    while (next < block.Count && progress[next] != Progress.Climbing) next++;
                    if ((occupants[lane] = next < block.Count ? next++ : -1) < 0) continue;
                    kernel.SetResponse(lane, block.Samples[occupants[lane]].Residuals);
                }
                kernel.SetPoint(lane, optimizers[occupants[lane]].Point);
                busy++;
            }
            if (busy == 0) return;
            kernel.Evaluate(objective);
            kernel.Differentiate(objective);
            for (int lane = 0; lane < occupants.Length; lane++)
            {
                if (occupants[lane] >= 0) Advance(kernel, lane, block.Samples[occupants[lane]]);
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private void Advance(ILaneKernel kernel, int lane, Sample sample)
    {
        TrustRegionOptimizer optimizer = optimizers[sample.Index];
        kernel.CopyTo(lane, optimizer.Trial);
        OptimizerState state = kernel.IsSound(lane) && optimizer.Evaluations < LikelihoodFitter.ApproximateEvaluations ? optimizer.Advance() : OptimizerState.NoMaximum;
        if (state == OptimizerState.Climbing) progress[sample.Index] = Progress.Climbing;
        else if (state == OptimizerState.Converged) Record(sample, optimizer.Minimum, Progress.FittedInLane);
        else FitAlone(sample);
    }

    private void FitAlone(Sample sample)
    {
        bool hasMaximum = fitter.TryFit(objective, sample.Response, sample.Residuals);
        Record(sample, hasMaximum ? fitter.Minimum : double.NaN, Progress.FittedAlone);
        modifiedRatios[sample.Index] = hasMaximum && !objective.Restricted ? AtNull(modified, sample) - fitter.ValueAtEstimate(modified) : double.NaN;
    }

    [MethodImpl(Simd.Inline)]
    private void Record(Sample sample, double minimum, Progress how) => (ratios[sample.Index], progress[sample.Index]) = (Math.Max(0, AtNull(objective, sample) - minimum), how);

    /// <summary>For the samples that the lanes fitted; <see cref="FitAlone"/> has done the others.</summary>
    private void ComputeModifiedRatios(SampleBlock block)
    {
        for (int first = 0; kernel is not null && first < block.Count; first += kernel.LaneCount)
        {
            int lanes = Load(kernel, block, first);
            for (int lane = 0; lane < lanes; lane++) kernel.SetPoint(lane, optimizers[first + lane].Point);
            kernel.Evaluate(modified);
            for (int lane = 0, i = first; lane < lanes; lane++, i++)
            {
                if (progress[i] == Progress.FittedInLane) modifiedRatios[i] = AtNull(modified, block.Samples[i]) - kernel.Value(lane);
            }
        }
        hasModifiedRatios = true;
    }
}
