using System.Runtime.CompilerServices;
using HetTest.Core.Numerics;

namespace HetTest.Core.Sampling.Kernels;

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
