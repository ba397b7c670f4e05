namespace HetTest.Core.Calibration;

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
