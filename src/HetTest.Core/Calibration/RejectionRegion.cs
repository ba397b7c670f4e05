using System.Runtime.CompilerServices;
using HetTest.Core.Numerics;

namespace HetTest.Core.Calibration;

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
