using System.Runtime.CompilerServices;
using HetTest.Core.Fitting.Splines;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;

namespace HetTest.Core.Sampling;

/// <summary>
/// For every sample in a block, fits a <see cref="VarianceCurve"/> by turns with weighted least squares
/// (docs/methods.md gives the steps), and finds all three quasi-likelihood statistics from the one fit.
/// </summary>
internal sealed class QuasiLikelihoodFits : SharedFits
{
    private const int MostRounds = 20;
    private const double FloorShare = 0.05;
    private const double Settled = 1e-5;

    private static readonly object Key = new();

    private readonly Design design;
    private readonly VarianceCurve curve;
    private readonly Statistics[] results;
    private readonly double[] mean;
    private readonly double[] residuals;
    private readonly double[] change;
    private readonly double[] system;
    private readonly double[] step;

    private QuasiLikelihoodFits(SampleBlock block)
    {
        design = block.Design;
        curve = new(design.N, design.Rounding);
        results = new Statistics[block.Samples.Length];
        mean = new double[design.N];
        residuals = new double[design.N];
        change = new double[design.N];
        system = new double[Cholesky.PackedLength(design.K)];
        step = new double[design.K];
    }

    /// <summary>NaN where the fitted means take too few values for a spline.</summary>
    public static Statistics Of(Sample sample)
    {
        QuasiLikelihoodFits fits = sample.Block.Workspace(Key, static block => new QuasiLikelihoodFits(block));
        fits.Refresh(sample.Block);
        return fits.results[sample.Index];
    }

    protected override void Compute(SampleBlock block)
    {
        // What the curve was last prepared for depends on the thread's history, and must not reach another block.
        curve.Reset();
        for (int i = 0; i < block.Count; i++) results[i] = Fit(block.Samples[i]);
    }

    [MethodImpl(Simd.Hot)]
    private Statistics Fit(Sample sample)
    {
        StartFromLeastSquares(sample);
        double variance = sample.SumOfSquares / design.N;
        for (int round = 1; ; round++)
        {
            sample.Block.Workload.ThrowIfCancelled();
            bool isFitted = curve.TryFit(mean, residuals, FloorShare * variance) && TryFindChange();
            if (!isFitted) return new(double.NaN, double.NaN, double.NaN);

            bool hasSettled = Vectors.Norm(step) < Settled * Math.Sqrt(sample.SumOfSquares);
            if (hasSettled || round == MostRounds) return Summarise(variance);
            Vectors.AddScaled(residuals, -1, change);
            Vectors.AddScaled(mean, 1, design.Unweighted(change));
        }
    }

    [MethodImpl(Simd.Hot)]
    private void StartFromLeastSquares(Sample sample)
    {
        // The constant is left out of the mean: it would only add rounding to the positions.
        double[][] x = design.Mean.Columns;
        mean.AsSpan().Clear();
        for (int j = design.HasIntercept ? 1 : 0; j < x.Length; j++)
        {
            double fromErrors = sample.Block.IsObserved ? 0 : Vectors.Dot(sample.Response, x[j]);
            Vectors.AddScaled(mean, design.MeanCoordinates[j] + fromErrors, x[j]);
        }
        design.Unweighted(mean);
        sample.Residuals.CopyTo(residuals, 0);
    }

    /// <summary>The weighted regression of the residuals on X.</summary>
    [MethodImpl(Simd.Hot)]
    private bool TryFindChange()
    {
        double[][] x = design.Mean.Columns;
        for (int a = 0; a < x.Length; a++)
        {
            Vectors.Multiply(change, curve.Weights, x[a]);
            step[a] = Vectors.Dot(change, residuals);
            for (int b = 0; b <= a; b++) system[Cholesky.Index(a, b)] = Vectors.Dot(change, x[b]);
        }
        if (!Cholesky.TrySolve(system, step)) return false;
        change.AsSpan().Clear();
        for (int a = 0; a < x.Length; a++) Vectors.AddScaled(change, step[a], x[a]);
        return true;
    }

    [MethodImpl(Simd.Hot)]
    private Statistics Summarise(double pooledVariance)
    {
        int n = design.N;
        double[] weights = curve.Weights;
        double ratios = 0;
        double logs = 0;
        for (int row = 0; row < n; row++)
        {
            ratios += residuals[row] * residuals[row] * weights[row];
            logs += Math.Log(weights[row] * pooledVariance);
        }
        double integrated = 1 - 2 * curve.SumIntegrals(residuals, design.RootWeights) / n;
        double modified = 1 - ratios / n;
        return new(integrated, modified, modified + logs / n);
    }

    internal readonly record struct Statistics(double Integrated, double Modified, double Extended);
}
