using System.Runtime.CompilerServices;
using HetTest.Core.Methods;
using HetTest.Core.Numerics;

namespace HetTest.Core.Calibration;

/// <summary>Where a test rejects at any level: by its null distribution, or against simulated statistics.</summary>
internal sealed class CriticalValues
{
    // A rank that falls short of a whole number only by rounding must count as that number.
    private const double RankSlack = 1e-9;

    private readonly PreparedTest test;

    // Sorted, which puts the replicates with no statistic first.
    private readonly double[]? reference;
    private readonly int failed;

    /// <param name="reference">Statistics simulated under the null, which it takes over; or null.</param>
    public CriticalValues(PreparedTest test, double[]? reference)
    {
        this.test = test;
        this.reference = reference;
        if (reference is null) return;
        Array.Sort(reference);
        failed = reference.Count(double.IsNaN);
    }

    public bool IsSimulated => reference is not null;

    /// <summary>The standard error of the true level of <see cref="At"/>, from the reference set's own luck.</summary>
    public double LevelError(double alpha) => reference is null ? 0 : Math.Sqrt(alpha * (1 - alpha) / reference.Length);

    public RejectionRegion At(double alpha)
    {
        double level = test.Tail == Tail.Both ? alpha / 2 : alpha;
        double below = test.Tail == Tail.Upper ? double.NegativeInfinity : Lower(level);
        double above = test.Tail == Tail.Lower ? double.PositiveInfinity : Upper(level);
        bool canReject = double.IsFinite(below) || double.IsFinite(above);
        return new(below, above, IsSimulated && canReject);
    }

    private double Lower(double level)
    {
        if (reference is null) return test.Null!.LowerCritical(level);
        int allowed = AllowedAsExtreme(level, reference.Length);
        if (allowed < 0) return double.NegativeInfinity;
        double bound = reference[failed + allowed];
        return bound - Tally.TieWidth(bound);
    }

    private double Upper(double level)
    {
        if (reference is null) return test.Null!.UpperCritical(level);
        int allowed = AllowedAsExtreme(level, reference.Length);
        if (allowed < 0) return double.PositiveInfinity;
        double bound = reference[^(allowed + 1)];
        return bound + Tally.TieWidth(bound);
    }

    /// <summary>How many replicates with a statistic may match one that <see cref="Tally"/> would reject.</summary>
    private int AllowedAsExtreme(double level, int replicates)
    {
        double rank = Math.Floor(level * (replicates + 1) + RankSlack);
        return (int)Math.Min(rank - 1, replicates - 1) - failed;
    }
}

/// <summary>The statistics whose p-value is at most some level: those below one bound or above another.</summary>
/// <param name="HoldsFailures">Whether it holds the samples with no statistic, as a simulated p-value does.</param>
internal readonly record struct RejectionRegion(double Below, double Above, bool HoldsFailures)
{
    [MethodImpl(Simd.Hot)]
    public int Count(ReadOnlySpan<double> statistics)
    {
        int count = 0;
        foreach (double statistic in statistics)
        {
            bool isInside = statistic < Below || statistic > Above || (HoldsFailures && double.IsNaN(statistic));
            count += isInside ? 1 : 0;
        }
        return count;
    }
}

/// <summary>Counts one test's rejections at one level, from any thread.</summary>
internal sealed class RejectionCounter(CriticalValues critical, double alpha)
{
    private readonly RejectionRegion region = critical.At(alpha);

    // The level moved either way by the reference set's own error, to see what that error does to the rate.
    private readonly RejectionRegion narrow = critical.At(alpha - critical.LevelError(alpha));
    private readonly RejectionRegion wide = critical.At(alpha + critical.LevelError(alpha));
    private int total;
    private int failed;
    private int rejected;
    private int borderline;

    public double Alpha => alpha;

    /// <summary>The samples with no statistic.</summary>
    public int FailedCount => failed;

    public double Rate => rejected / WithPValue;

    public double StandardError
    {
        get
        {
            double fromReference = borderline / WithPValue / 2;
            return Math.Sqrt(Rate * (1 - Rate) / WithPValue + fromReference * fromReference);
        }
    }

    /// <summary>By simulation every sample has a p-value; otherwise only those with a statistic do.</summary>
    private double WithPValue => critical.IsSimulated ? total : total - failed;

    public void Add(ReadOnlySpan<double> statistics)
    {
        Interlocked.Add(ref total, statistics.Length);
        Interlocked.Add(ref rejected, region.Count(statistics));
        if (critical.IsSimulated) Interlocked.Add(ref borderline, wide.Count(statistics) - narrow.Count(statistics));
        foreach (double statistic in statistics)
        {
            if (double.IsNaN(statistic)) Interlocked.Increment(ref failed);
        }
    }
}
