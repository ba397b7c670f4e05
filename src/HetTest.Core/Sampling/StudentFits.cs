using System.Runtime.CompilerServices;
using HetTest.Core.Fitting;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;
using HetTest.Core.Sampling.Kernels;

namespace HetTest.Core.Sampling;

/// <summary>
/// The <see cref="StudentFit"/> of every sample in a block. Simulated samples go to a <see cref="StudentKernel"/>; the
/// observed sample, and any that do not settle there, are fitted alone.
/// </summary>
internal sealed class StudentFits : SharedFits
{
    // A replicate's statistic is then within far less than the simulation's own error.
    private const double ReplicateTolerance = 1e-5;

    // A turn costs n k² in the lanes, and n k alone.
    private const int MostColumnsInLanes = 40;

    private static readonly object Key = new();

    private readonly StudentKernel? kernel;
    private readonly double[][] residuals;
    private readonly double[] scales;

    private StudentFits(SampleBlock block)
    {
        Design design = block.Design;
        if (!block.IsObserved && design.K <= MostColumnsInLanes && ColumnTables.AreAffordable(design.N, design.K))
        {
            kernel = StudentKernel.Create(ColumnTables.Of(design.Mean.Columns, design.N), ReplicateTolerance);
        }
        residuals = Vectors.Columns(block.Samples.Length, design.N);
        scales = new double[block.Samples.Length];
    }

    /// <summary>The scale is NaN where it has collapsed to zero.</summary>
    [MethodImpl(Simd.Hot)]
    public static (double[] Residuals, double Scale) Of(Sample sample)
    {
        StudentFits fits = sample.Block.Workspace(Key, static block => new StudentFits(block));
        fits.Refresh(sample.Block);
        return (fits.residuals[sample.Index], fits.scales[sample.Index]);
    }

    [MethodImpl(Simd.Hot)]
    protected override void Compute(SampleBlock block)
    {
        double tolerance = block.IsObserved ? StudentFit.Exact : ReplicateTolerance;
        Basis mean = block.Design.Mean;
        kernel?.Fit(block, residuals, scales);
        for (int i = 0; i < block.Count; i++)
        {
            if (kernel is not null && !double.IsNaN(scales[i])) continue;
            Sample sample = block.Samples[i];
            sample.Residuals.CopyTo(residuals[i], 0);
            scales[i] = StudentFit.Solve(mean.Columns, residuals[i], sample.Resolution, tolerance, mean);
        }
    }
}
