using System.Runtime.CompilerServices;
using HetTest.Core.Numerics;

namespace HetTest.Core.Search.Models;

/// <summary>How errors differ as they lie further apart in time. Differences hardly see a step or a drift.</summary>
internal static class Variogram
{
    /// <summary>In standard deviations. No error counts for more.</summary>
    public const double Bound = 3;

    private const double Strongest = 0.95;

    // Ten lags instead of two take the false steps under AR(0.8) errors from 27% to 10%.
    private const int MostLags = 10;
    private const int RowsPerLag = 15;

    /// <summary>At lag one: that of the AR(1) series whose variogram rises as this one does.</summary>
    /// <param name="standardized">In the order of time.</param>
    public static double Autocorrelation(double[] standardized)
    {
        double[] errors = Array.ConvertAll(standardized, error => Math.Max(-Bound, Math.Min(Bound, error)));
        int last = Math.Max(2, Math.Min(MostLags, errors.Length / RowsPerLag));
        int[] lags = [.. Enumerable.Range(2, last - 1)];
        double rise = Math.Pow(lags.Average(lag => MeanDifference(errors, lag)) / MeanDifference(errors, 1), 2);

        double Excess(double rho) => lags.Average(lag => (1 - Math.Pow(rho, lag)) / (1 - rho)) - rise;
        if (!(Excess(0) < 0)) return 0;
        return Excess(Strongest) > 0 ? Crossing.Between(Excess, 0, Strongest) : Strongest;
    }

    [MethodImpl(Simd.Hot)]
    private static double MeanDifference(double[] errors, int lag)
    {
        double sum = 0;
        for (int i = lag; i < errors.Length; i++) sum += Math.Abs(errors[i] - errors[i - lag]);
        return sum / (errors.Length - lag);
    }
}
