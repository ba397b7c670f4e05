using System.Runtime.CompilerServices;
using HetTest.Core.Numerics;

namespace HetTest.Core.Diagnostics;

/// <summary>What every cmdlet calls an outlier.</summary>
internal static class OutlierRule
{
    /// <summary>In standard deviations. No nearer row can be one, which spares most rows their p-value.</summary>
    public const double Nearest = 3;

    // The chance that normal errors are found to hold an outlier.
    private const double Level = 0.01;

    // The share of the degrees of freedom that a robust scale is worth.
    private const double ScaleEfficiency = 0.8;

    /// <summary>Bonferroni's outlier test: the indexes of the rows that fail it, the furthest first.</summary>
    /// <param name="standardized">Residuals of a robust fit, each over its own standard deviation.</param>
    /// <param name="degrees">Those with which a row's standard deviation is known.</param>
    [MethodImpl(Simd.Hot)]
    public static int[] Find(double[] standardized, int degrees)
    {
        List<int> far = [];
        for (int row = 0; row < standardized.Length; row++)
        {
            if (Math.Abs(standardized[row]) > Nearest) far.Add(row);
        }
        if (far.Count == 0) return [];

        AbsoluteTDistribution student = new(Math.Max(1, ScaleEfficiency * degrees));
        return [.. far
            .OrderByDescending(row => Math.Abs(standardized[row]))
            .TakeWhile(row => student.UpperTail(standardized[row]) * standardized.Length < Level)];
    }
}
