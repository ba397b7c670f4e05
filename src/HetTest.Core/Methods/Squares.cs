using System.Runtime.CompilerServices;
using HetTest.Core.Numerics;
using HetTest.Core.Sampling;

namespace HetTest.Core.Methods;

/// <summary>The squared residuals u = e²/(e′e/n), from which most tests start.</summary>
internal static class Squares
{
    /// <summary>Fills the buffer with u, whose mean is 1.</summary>
    [MethodImpl(Simd.Hot)]
    public static Span<double> Scaled(Sample sample, RowBuffer buffer)
    {
        Span<double> u = buffer.Values;
        Vectors.Multiply(u, sample.Residuals, sample.Residuals);
        Vectors.Scale(u, u.Length / sample.SumOfSquares);
        return u;
    }

    /// <summary>As <see cref="Scaled"/>, with the rows in the given order.</summary>
    [MethodImpl(Simd.Hot)]
    public static Span<double> Ordered(Sample sample, int[] rows, RowBuffer buffer)
    {
        Span<double> u = sample.GatherResiduals(rows, buffer);
        Vectors.Multiply(u, u, u);
        Vectors.Scale(u, u.Length / sample.SumOfSquares);
        return u;
    }

    /// <summary>Centres u, and returns its variance; NaN if all residuals are the same size.</summary>
    [MethodImpl(Simd.Hot)]
    public static double Centre(Span<double> u, Sample sample)
    {
        int n = u.Length;
        double mean = Vectors.Sum(u) / n;
        for (int i = 0; i < n; i++) u[i] -= mean;
        double variance = Vectors.Dot(u, u) / n;

        // Squaring magnifies the rounding of a residual; n/e′e puts it in the units of u.
        double rounding = 4 * sample.Resolution;
        return variance > rounding * rounding * n / sample.SumOfSquares ? variance : double.NaN;
    }
}
