using System.Runtime.CompilerServices;
using HetTest.Core.Numerics;

namespace HetTest.Core.Diagnostics;

/// <summary>How far the kurtosis and the skew exceed those of normal samples, in standard deviations.</summary>
internal readonly record struct ShapeExcess(double Kurtosis, double Skew)
{
    public bool Exceeds(ShapeExcess limits) => Kurtosis > limits.Kurtosis || Skew > limits.Skew;

    [MethodImpl(Simd.Hot)]
    public static ShapeExcess Of(double[] residuals)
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
}
