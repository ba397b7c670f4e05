using System.Runtime.CompilerServices;
using HetTest.Core.Fitting;
using HetTest.Core.Numerics;
using HetTest.Core.Numerics.Lanes;
using static HetTest.Core.Numerics.Lanes.LaneMath;

namespace HetTest.Core.Sampling.Kernels;

/// <summary>Takes the turns of a <see cref="StudentFit"/> for a block's samples side by side, in SIMD lanes.</summary>
internal abstract class StudentKernel
{
    /// <summary>A kernel for one thread, on the widest registers that the processor runs at full speed.</summary>
    public static StudentKernel Create(ColumnTables x, double tolerance)
    {
#if NET
        if (WideLanes.IsFast) return new StudentKernel<WideLanes>(x, tolerance);
#endif
        return new StudentKernel<NativeLanes>(x, tolerance);
    }

    /// <summary>
    /// Finds each sample's residuals and scale. The scale is NaN where the fit collapses, is slow to settle, or has
    /// weights too extreme for normal equations.
    /// </summary>
    public abstract void Fit(SampleBlock block, double[][] residuals, double[] scales);
}

internal sealed class StudentKernel<T>(ColumnTables x, double tolerance) : StudentKernel
    where T : unmanaged, ILanes<T>
{
    private const int MostTurns = 60;
    private const double SmallestWeight = 1e-8;

    private readonly LaneRegression<T> regression = new(x);
    private readonly LaneQueue queue = new(Width<T>());
    private readonly LaneArray<T> current = new(x.N);
    private readonly LaneArray<T> weights = new(x.N);
    private readonly LaneArray<T> change = new(x.N);
    private readonly int[] turns = new int[Width<T>()];

    // s², and what the last turn found.
    private T variance;
    private T nextVariance;
    private T meanSquaredChange;
    private T smallestWeight;

    [MethodImpl(Simd.Kernel)]
    public override void Fit(SampleBlock block, double[][] residuals, double[] scales)
    {
        for (int i = 0; i < block.Count; i++) queue.Add(block.Samples[i]);
        while (queue.HasWork)
        {
            for (int lane = 0; lane < queue.LaneCount; lane++)
            {
                if (queue.SeatNext(lane) is { } sample) Load(lane, sample);
            }
            TakeTurn();
            for (int lane = 0; lane < queue.LaneCount; lane++)
            {
                if (queue[lane] is not { } sample || FinalScale(lane, sample) is not { } scale) continue;
                scales[sample.Index] = scale;
                current.CopyLane(lane, residuals[sample.Index]);
                queue.Free(lane);
            }
            variance = nextVariance;
        }
    }

    [MethodImpl(Simd.Inline)]
    private void Load(int lane, Sample sample)
    {
        current.SetLane(lane, sample.Residuals);
        Lane(ref variance, lane) = sample.SumOfSquares / (x.N - x.Count);
        turns[lane] = 0;
    }

    /// <summary>Null while the lane has further turns to take.</summary>
    [MethodImpl(Simd.Inline)]
    private double? FinalScale(int lane, Sample sample)
    {
        turns[lane]++;
        if (turns[lane] > MostTurns || !(Lane(ref smallestWeight, lane) > SmallestWeight)) return double.NaN;

        // The scale changes by half the share that its square does.
        double next = Lane(ref nextVariance, lane);
        bool hasScaleSettled = Math.Abs(next - Lane(ref variance, lane)) < 2 * tolerance * next;
        bool hasMeanSettled = Lane(ref meanSquaredChange, lane) < tolerance * tolerance * next;
        if (!(hasScaleSettled & hasMeanSettled)) return null;
        double scale = Math.Sqrt(next);
        return scale > sample.Resolution ? scale : double.NaN;
    }

    [MethodImpl(Simd.Kernel)]
    private void TakeTurn()
    {
        T weightSum = Weigh();
        regression.Fit(weights, change, change);
        T squaredChange = default;
        foreach (T step in regression.Coefficients.Rows) squaredChange = step.TimesPlus(step, squaredChange);
        meanSquaredChange = squaredChange * All<T>(1.0 / x.N);

        // The divisor is that of the plain fit, so that both take the same route.
        T divisor = weightSum - All<T>(x.Count * (StudentFit.Nu + 1) / StudentFit.Nu);
        nextVariance = Move() / divisor.Max(All<T>(StudentFit.LeastDivisorShare * (x.N - x.Count)));
    }

    /// <summary>Sets the weights, puts the weighted residuals in the room for the change, and returns Σ w.</summary>
    [MethodImpl(Simd.Kernel)]
    private T Weigh()
    {
        Span<T> e = current.Rows;
        Span<T> w = weights.Rows;
        Span<T> weighted = change.Rows;
        T numerator = All<T>(StudentFit.Nu + 1) * variance;
        T offset = All<T>(StudentFit.Nu) * variance;
        T sum = default;
        T smallest = All<T>(1);
        for (int i = 0; i < e.Length; i++)
        {
            T weight = numerator / e[i].TimesPlus(e[i], offset);
            w[i] = weight;
            weighted[i] = weight * e[i];
            sum += weight;
            smallest = smallest.Min(weight);
        }
        smallestWeight = smallest;
        return sum;
    }

    /// <summary>Takes the change from the residuals, and returns Σ w e².</summary>
    [MethodImpl(Simd.Kernel)]
    private T Move()
    {
        Span<T> e = current.Rows;
        Span<T> w = weights.Rows;
        Span<T> fitted = change.Rows;
        T sum = default;
        for (int i = 0; i < e.Length; i++)
        {
            T residual = e[i] - fitted[i];
            e[i] = residual;
            sum = (w[i] * residual).TimesPlus(residual, sum);
        }
        return sum;
    }
}
