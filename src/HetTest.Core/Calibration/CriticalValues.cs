using HetTest.Core.Methods;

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
