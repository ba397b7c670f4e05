using System.Runtime.CompilerServices;
using HetTest.Core.Fitting;
using HetTest.Core.Numerics;

namespace HetTest.Core.Sampling.Kernels;

/// <summary>Climbs the likelihoods of a block's samples side by side, in the lanes of a kernel.</summary>
internal sealed class LaneClimber
{
    // After a final Newton step of this size a statistic is within about 1e-5, far below any simulation error.
    private const double Tolerance = 0.005;

    private readonly SampleBlock block;
    private readonly Objective objective;
    private readonly ILikelihoodKernel kernel;
    private readonly LaneQueue queue;
    private readonly TrustRegionOptimizer[] optimizers;
    private readonly bool[] hasConverged;

    public LaneClimber(SampleBlock block, Objective objective)
    {
        this.block = block;
        this.objective = objective;
        kernel = LikelihoodTables.Of(block.Design).CreateKernel();
        queue = new(kernel.LaneCount);
        optimizers = Array.ConvertAll(block.Samples, _ => new TrustRegionOptimizer(block.Design.Shape, Tolerance));
        hasConverged = new bool[block.Samples.Length];
    }

    /// <summary>False where there is no maximum, or the kernel cannot do justice to the sample.</summary>
    public bool HasConverged(int sample) => hasConverged[sample];

    public double Minimum(int sample) => optimizers[sample].Minimum;

    [MethodImpl(Simd.Hot)]
    public void Climb()
    {
        // Samples set out in parties, since the first step is cheap only if all lanes take it together.
        for (int first = 0; first < block.Count; first += kernel.LaneCount)
        {
            int count = Load(first);
            for (int lane = 0; lane < count; lane++)
            {
                optimizers[first + lane].Reset();
                queue.Seat(lane, block.Samples[first + lane]);
            }
            kernel.Start(objective);
            AdvanceAll();
            while (queue.SeatedCount == kernel.LaneCount) Step();
            queue.Unseat();
        }

        while (queue.HasWork)
        {
            for (int lane = 0; lane < queue.LaneCount; lane++)
            {
                if (queue.SeatNext(lane) is { } sample) kernel.SetResponse(lane, sample.Residuals);
            }
            Step();
        }
    }

    /// <summary>Another objective at the estimate of each sample that has converged.</summary>
    public void FindValues(Objective other, double[] values)
    {
        for (int first = 0; first < block.Count; first += kernel.LaneCount)
        {
            int count = Load(first);
            for (int lane = 0; lane < count; lane++) kernel.SetPoint(lane, optimizers[first + lane].Point);
            kernel.Evaluate(other);
            for (int lane = 0; lane < count; lane++)
            {
                if (hasConverged[first + lane]) values[first + lane] = kernel.Value(lane);
            }
        }
    }

    /// <summary>Puts the samples from <paramref name="first"/> on into the lanes, and returns how many.</summary>
    [MethodImpl(Simd.Hot)]
    private int Load(int first)
    {
        int count = Math.Min(kernel.LaneCount, block.Count - first);
        kernel.SetResponses(block.Samples.AsSpan(first, count));
        return count;
    }

    [MethodImpl(Simd.Hot)]
    private void Step()
    {
        for (int lane = 0; lane < queue.LaneCount; lane++)
        {
            if (queue[lane] is { } sample) kernel.SetPoint(lane, optimizers[sample.Index].Point);
        }
        kernel.Evaluate(objective);
        kernel.Differentiate(objective);
        AdvanceAll();
    }

    [MethodImpl(Simd.Hot)]
    private void AdvanceAll()
    {
        for (int lane = 0; lane < queue.LaneCount; lane++)
        {
            if (queue[lane] is not { } sample) continue;
            TrustRegionOptimizer optimizer = optimizers[sample.Index];
            kernel.CopyTo(lane, optimizer.Trial);
            bool canGoOn = kernel.IsSound(lane) && optimizer.Evaluations < LikelihoodFitter.ApproximateEvaluations;
            OptimizerState state = canGoOn ? optimizer.Advance() : OptimizerState.NoMaximum;
            if (state == OptimizerState.Climbing) continue;
            hasConverged[sample.Index] = state == OptimizerState.Converged;
            queue.Free(lane);
        }
    }
}

/// <summary>Seats waiting samples in a kernel's lanes, so that a lane that finishes takes the next at once.</summary>
internal sealed class LaneQueue(int laneCount)
{
    private readonly Queue<Sample> waiting = new();
    private readonly Sample?[] occupants = new Sample?[laneCount];

    public int LaneCount => occupants.Length;

    public int SeatedCount { get; private set; }

    public bool HasWork => SeatedCount > 0 || waiting.Count > 0;

    /// <summary>Null for a free lane.</summary>
    public Sample? this[int lane] => occupants[lane];

    [MethodImpl(Simd.Inline)]
    public void Add(Sample sample) => waiting.Enqueue(sample);

    /// <summary>Seats the next sample if this lane is free, and returns it.</summary>
    [MethodImpl(Simd.Inline)]
    public Sample? SeatNext(int lane)
    {
        if (occupants[lane] is not null || waiting.Count == 0) return null;
        Seat(lane, waiting.Dequeue());
        return occupants[lane];
    }

    /// <summary>Seats a sample in a free lane, ahead of any that wait.</summary>
    [MethodImpl(Simd.Inline)]
    public void Seat(int lane, Sample sample)
    {
        occupants[lane] = sample;
        SeatedCount++;
    }

    [MethodImpl(Simd.Inline)]
    public void Free(int lane)
    {
        occupants[lane] = null;
        SeatedCount--;
    }

    /// <summary>Sends all that are seated to the back of the queue.</summary>
    [MethodImpl(Simd.Hot)]
    public void Unseat()
    {
        for (int lane = 0; lane < occupants.Length; lane++)
        {
            if (occupants[lane] is not { } sample) continue;
            Add(sample);
            Free(lane);
        }
    }
}
