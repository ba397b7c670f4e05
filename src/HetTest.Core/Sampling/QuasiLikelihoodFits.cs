using System.Runtime.CompilerServices;
using HetTest.Core.Fitting;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;

namespace HetTest.Core.Sampling;

/// <summary>
/// For every sample in a block, estimates the variance as a spline in the fitted mean, by turns with weighted least
/// squares (docs/methods.md gives the steps), and finds all three quasi-likelihood statistics from the one fit.
/// </summary>
internal sealed class QuasiLikelihoodFits : SharedFits
{
    private const int MostSegments = 15, MostRounds = 20;
    private const double FloorShare = 0.05, Settled = 1e-5;
    private static readonly object Key = new();

    private readonly Design design;
    private readonly int n;
    private readonly VarianceSpline[] splines;
    private readonly QuasiDeviance deviance = new();
    private readonly Statistics[] results;

    // In the order of the rows.
    private readonly double[] mean, residuals, weights, change;

    // In the order of the fitted means, which are mapped onto 0 to 1.
    private readonly int[] rows;
    private readonly double[] positions, prepared, squares;
    private readonly double[] system, step;
    private double range;

    private QuasiLikelihoodFits(SampleBlock block)
    {
        (design, n) = (block.Design, block.Design.N);
        splines = [.. Enumerable.Range(1, Math.Min(MostSegments, n / 2 - 3)).Select(segments => new VarianceSpline(segments))];
        results = new Statistics[block.Samples.Length];
        (mean, residuals, weights, change) = (new double[n], new double[n], new double[n], new double[n]);
        (rows, positions, prepared, squares) = ([.. Enumerable.Range(0, n)], new double[n], new double[n], new double[n]);
        (system, step) = (new double[Cholesky.PackedLength(design.K)], new double[design.K]);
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
        // What the splines were last prepared for depends on the thread's history, and must not reach another block.
        prepared.AsSpan().Clear();
        for (int i = 0; i < n; i++) rows[i] = i;
        for (int i = 0; i < block.Count; i++) results[i] = Fit(block.Samples[i]);
    }

    [MethodImpl(Simd.Hot)]
    private Statistics Fit(Sample sample)
    {
        // The constant is left out of the mean: it would only add rounding to the positions.
        double[][] x = design.Mean.Columns;
        mean.AsSpan().Clear();
        for (int j = design.HasIntercept ? 1 : 0; j < x.Length; j++)
        {
            Vectors.AddScaled(mean, design.MeanCoordinates[j] + (sample.Block.IsObserved ? 0 : Vectors.Dot(sample.Response, x[j])), x[j]);
        }
        design.Unweighted(mean);
        sample.Residuals.CopyTo(residuals, 0);

        double variance = sample.SumOfSquares / n;
        for (int round = 1; ; round++)
        {
            sample.Block.Workload.ThrowIfCancelled();
            VarianceSpline? spline = FitVariance(FloorShare * variance);
            if (spline is null || !TryFindChange()) return new(double.NaN, double.NaN, double.NaN);
            if (round == MostRounds || Vectors.Norm(step) < Settled * Math.Sqrt(sample.SumOfSquares)) return Summarise(spline, variance);
            Vectors.AddScaled(residuals, -1, change);
            Vectors.AddScaled(mean, 1, design.Unweighted(change));
        }
    }

    /// <summary>Chooses the spline, and sets the weights by it.</summary>
    [MethodImpl(Simd.Hot)]
    private VarianceSpline? FitVariance(double floor)
    {
        if (!TryPlace()) return null;
        for (int i = 0; i < n; i++) squares[i] = residuals[rows[i]] * residuals[rows[i]];
        VarianceSpline? best = null;
        double least = double.PositiveInfinity;
        foreach (VarianceSpline spline in splines)
        {
            if (spline.Segments == 0) continue;
            double criterion = spline.Fit(prepared, squares, floor) + 2 * (spline.Segments + 2);
            if (criterion < least) (best, least) = (spline, criterion);
        }
        for (int segment = 0; segment < best?.Segments; segment++)
        {
            for (int i = best.Start(segment); i < best.Start(segment + 1); i++) weights[rows[i]] = 1 / Math.Max(floor, best.Value(segment, prepared[i]));
        }
        return best;
    }

    /// <summary>Sorts the fitted means, and prepares the splines unless the positions are as before, as they are with one predictor.</summary>
    [MethodImpl(Simd.Hot)]
    private bool TryPlace()
    {
        if (Locate()) return true;
        for (int i = 0; i < n; i++) positions[i] = mean[rows[i]];
        Array.Sort(positions, rows);
        Locate();
        if (!(range > design.Rounding)) return false;
        positions.CopyTo(prepared, 0);
        foreach (VarianceSpline spline in splines) spline.Prepare(prepared);
        return true;
    }

    /// <summary>Maps the means onto 0 to 1 in the present order, and says whether they fall on the prepared positions.</summary>
    [MethodImpl(Simd.Hot)]
    private bool Locate()
    {
        double lowest = mean[rows[0]];
        range = mean[rows[n - 1]] - lowest;
        bool isSame = range > design.Rounding;
        for (int i = 0; i < n; i++) isSame &= Math.Abs((positions[i] = (mean[rows[i]] - lowest) / range) - prepared[i]) < 1e-12;
        return isSame;
    }

    /// <summary>The weighted regression of the residuals on X.</summary>
    [MethodImpl(Simd.Hot)]
    private bool TryFindChange()
    {
        double[][] x = design.Mean.Columns;
        for (int a = 0; a < x.Length; a++)
        {
            Vectors.Multiply(change, weights, x[a]);
            step[a] = Vectors.Dot(change, residuals);
            for (int b = 0; b <= a; b++) system[Cholesky.Index(a, b)] = Vectors.Dot(change, x[b]);
        }
        if (!Cholesky.TrySolve(system, step)) return false;
        change.AsSpan().Clear();
        for (int a = 0; a < x.Length; a++) Vectors.AddScaled(change, step[a], x[a]);
        return true;
    }

    [MethodImpl(Simd.Hot)]
    private Statistics Summarise(VarianceSpline spline, double variance)
    {
        deviance.Prepare(spline, FloorShare * variance);
        double integrals = 0, ratios = 0, logs = 0;
        for (int i = 0; i < n; i++)
        {
            int row = rows[i];
            double unit = range * (design.RootWeights?[row] ?? 1);
            integrals += unit * unit * deviance.Of(prepared[i], prepared[i] + residuals[row] / unit);
            ratios += squares[i] * weights[row];
            logs += Math.Log(weights[row] * variance);
        }
        return new(1 - 2 * integrals / n, 1 - ratios / n, 1 - ratios / n + logs / n);
    }

    internal readonly record struct Statistics(double Integrated, double Modified, double Extended);
}
