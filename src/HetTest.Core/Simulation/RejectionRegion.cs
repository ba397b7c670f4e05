using System.Runtime.CompilerServices;
using HetTest.Core.Methods;
using HetTest.Core.Numerics;

namespace HetTest.Core.Simulation;

/// <summary>The statistics whose p-value is at most some level: those below one bound or above another.</summary>
/// <param name="HoldsFailures">Whether it also holds the samples with no statistic, which a simulated p-value ranks as the most extreme.</param>
internal readonly record struct RejectionRegion(double Below, double Above, bool HoldsFailures = false)
{
    public static RejectionRegion Asymptotic(PreparedTest test, double alpha) =>
        Of(test.Tail, alpha, level => 1 / Tails.Critical(x => test.LowerTail(1 / x), level), level => Tails.Critical(test.UpperTail, level));

    /// <summary>By the rule of <see cref="Tally"/>, against simulated statistics that are sorted, NaN first.</summary>
    public static RejectionRegion Simulated(Tail tail, double[] reference, double alpha)
    {
        int failed = Array.FindIndex(reference, value => !double.IsNaN(value)) is >= 0 and int first ? first : reference.Length;

        // How many replicates with a statistic may be as extreme as one that is rejected.
        int Allowed(double level) => (int)Math.Min(Math.Floor(level * (reference.Length + 1) + 1e-9) - 1, reference.Length - 1) - failed;
        RejectionRegion region = Of(tail, alpha,
            level => Allowed(level) is >= 0 and int count ? reference[failed + count] - Tally.TieWidth(reference[failed + count]) : double.NegativeInfinity,
            level => Allowed(level) is >= 0 and int count ? reference[^(count + 1)] + Tally.TieWidth(reference[^(count + 1)]) : double.PositiveInfinity);
        return region with { HoldsFailures = double.IsFinite(region.Below) || double.IsFinite(region.Above) };
    }

    [MethodImpl(Simd.Hot)]
    public int Count(ReadOnlySpan<double> statistics)
    {
        int count = 0;
        foreach (double statistic in statistics) count += statistic < Below || statistic > Above || (HoldsFailures && double.IsNaN(statistic)) ? 1 : 0;
        return count;
    }

    private static RejectionRegion Of(Tail tail, double alpha, Func<double, double> lower, Func<double, double> upper)
    {
        double level = tail == Tail.Both ? alpha / 2 : alpha;
        return new(tail == Tail.Upper ? double.NegativeInfinity : lower(level), tail == Tail.Lower ? double.PositiveInfinity : upper(level));
    }
}
