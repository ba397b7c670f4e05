using System.Runtime.CompilerServices;
using HetTest.Core.Numerics;

namespace HetTest.Core.Analyses.Verdicts;

/// <summary>How far the kurtosis and the skew exceed those of normal samples, in standard deviations.</summary>
internal readonly record struct ShapeExcess(double Kurtosis, double Skew)
{
    public bool Exceeds(ShapeExcess limits) => Kurtosis > limits.Kurtosis || Skew > limits.Skew;
}

/// <summary>Whether residuals look like those of normal errors.</summary>
internal static class ErrorShapeChecks
{
    // The chance that normal errors are found to hold an outlier.
    private const double OutlierLevel = 0.01;

    // No row nearer than this can be one.
    private const double NearestOutlier = 3;

    // The share of the degrees of freedom that a robust scale is worth.
    private const double ScaleEfficiency = 0.8;

    [MethodImpl(Simd.Hot)]
    public static ShapeExcess Excess(double[] residuals)
    {
        double n = residuals.Length;
        double mean = Vectors.Sum(residuals) / n;
        double second = 0;
        double third = 0;
        double fourth = 0;
        foreach (double residual in residuals)
        {
            double e = residual - mean;
            second += e * e;
            third += e * e * e;
            fourth += e * e * e * e;
        }

        // The exact moments of the kurtosis and the skew of n normal values.
        double kurtosisMean = 3 * (n - 1) / (n + 1);
        double kurtosisVariance = 24 * n * (n - 2) * (n - 3) / ((n + 1) * (n + 1) * (n + 3) * (n + 5));
        double skewVariance = 6 * (n - 2) / ((n + 1) * (n + 3));
        double kurtosis = n * fourth / (second * second);
        return new(
            Kurtosis: (kurtosis - kurtosisMean) / Math.Sqrt(kurtosisVariance),
            Skew: Math.Abs(third) / Math.Pow(second, 1.5) * Math.Sqrt(n / skewVariance));
    }

    /// <summary>The rows that lie too far out for normal errors, the furthest first.</summary>
    /// <param name="degrees">Those of the residuals.</param>
    [MethodImpl(Simd.Hot)]
    public static int[] Outliers(double[] standardized, int degrees)
    {
        List<int> far = [];
        for (int row = 0; row < standardized.Length; row++)
        {
            if (Math.Abs(standardized[row]) > NearestOutlier) far.Add(row);
        }
        if (far.Count == 0) return [];
        AbsoluteTDistribution student = new(Math.Max(1, ScaleEfficiency * degrees));
        return [.. far
            .OrderByDescending(row => Math.Abs(standardized[row]))
            .TakeWhile(row => student.UpperTail(standardized[row]) * standardized.Length < OutlierLevel)];
    }
}
