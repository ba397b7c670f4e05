using HetTest.Core.Fitting;
using HetTest.Core.Numerics;

namespace HetTest.Core.Sampling;

/// <summary>The <see cref="StudentFit"/> of every sample in a block.</summary>
internal sealed class StudentFits : SharedFits
{
    // A replicate's statistic is then within far less than the simulation's own error.
    private const double ReplicateTolerance = 1e-5;
    private static readonly object Key = new();

    private readonly double[][] residuals;
    private readonly double[] scales;

    private StudentFits(SampleBlock block)
    {
        residuals = Vectors.Columns(block.Samples.Length, block.Design.N);
        scales = new double[block.Samples.Length];
    }

    /// <summary>The scale is NaN where it has collapsed to zero.</summary>
    public static (double[] Residuals, double Scale) Of(Sample sample)
    {
        StudentFits fits = sample.Block.Workspace(Key, static block => new StudentFits(block));
        fits.Refresh(sample.Block);
        return (fits.residuals[sample.Index], fits.scales[sample.Index]);
    }

    protected override void Compute(SampleBlock block)
    {
        double tolerance = block.IsObserved ? StudentFit.Exact : ReplicateTolerance;
        for (int i = 0; i < block.Count; i++)
        {
            Sample sample = block.Samples[i];
            sample.Residuals.CopyTo(residuals[i], 0);
            scales[i] = StudentFit.Solve(block.Design.Mean.Columns, residuals[i], sample.Resolution, tolerance);
        }
    }
}
