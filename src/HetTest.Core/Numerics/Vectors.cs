using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace HetTest.Core.Numerics;

/// <summary>Operations along a column. The first span sets the length, and the others must not be shorter.</summary>
internal static class Vectors
{
    [MethodImpl(Simd.Hot)]
    public static double Dot(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        y = y.Slice(0, x.Length);

        // Two sums, so that one need not wait for the other.
        Vector<double> first = default;
        Vector<double> second = default;
        int i = 0;
        for (; i <= x.Length - 4 * Simd.Width; i += 4 * Simd.Width)
        {
            first += TwoProducts(x, y, i);
            second += TwoProducts(x, y, i + 2 * Simd.Width);
        }
        for (; i <= x.Length - Simd.Width; i += Simd.Width) first = Simd.MultiplyAdd(At(x, i), At(y, i), first);
        double rest = 0;
        for (; i < x.Length; i++) rest += x[i] * y[i];
        return Simd.Sum(first + second) + rest;
    }

    /// <summary>x′a and x′b, in one pass over x.</summary>
    [MethodImpl(Simd.Hot)]
    public static (double, double) DotBoth(ReadOnlySpan<double> x, ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        a = a.Slice(0, x.Length);
        b = b.Slice(0, x.Length);
        Vector<double> sumsWithA = default;
        Vector<double> sumsWithB = default;
        int i = 0;
        for (; i <= x.Length - 2 * Simd.Width; i += 2 * Simd.Width)
        {
            sumsWithA += TwoProducts(x, a, i);
            sumsWithB += TwoProducts(x, b, i);
        }
        double restWithA = 0;
        double restWithB = 0;
        for (; i < x.Length; i++)
        {
            restWithA += x[i] * a[i];
            restWithB += x[i] * b[i];
        }
        return (Simd.Sum(sumsWithA) + restWithA, Simd.Sum(sumsWithB) + restWithB);
    }

    public static double Norm(ReadOnlySpan<double> x) => Math.Sqrt(Dot(x, x));

    /// <summary>target += factor x.</summary>
    [MethodImpl(Simd.Hot)]
    public static void AddScaled(Span<double> target, double factor, ReadOnlySpan<double> x)
    {
        x = x.Slice(0, target.Length);
        Vector<double> factors = new(factor);
        int i = 0;
        for (; i <= target.Length - Simd.Width; i += Simd.Width)
        {
            At(target, i) = Simd.MultiplyAdd(factors, At(x, i), At(target, i));
        }
        for (; i < target.Length; i++) target[i] = Simd.MultiplyAdd(factor, x[i], target[i]);
    }

    /// <summary>target += f a + g b, in one pass over the target.</summary>
    [MethodImpl(Simd.Hot)]
    public static void AddBothScaled(
        Span<double> target,
        double f,
        ReadOnlySpan<double> a,
        double g,
        ReadOnlySpan<double> b)
    {
        a = a.Slice(0, target.Length);
        b = b.Slice(0, target.Length);
        Vector<double> fs = new(f);
        Vector<double> gs = new(g);
        int i = 0;
        for (; i <= target.Length - Simd.Width; i += Simd.Width)
        {
            At(target, i) = Simd.MultiplyAdd(gs, At(b, i), Simd.MultiplyAdd(fs, At(a, i), At(target, i)));
        }
        for (; i < target.Length; i++) target[i] = Simd.MultiplyAdd(g, b[i], Simd.MultiplyAdd(f, a[i], target[i]));
    }

    /// <summary>target = x y, element by element.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Multiply(Span<double> target, ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        x = x.Slice(0, target.Length);
        y = y.Slice(0, target.Length);
        int i = 0;
        for (; i <= target.Length - Simd.Width; i += Simd.Width) At(target, i) = At(x, i) * At(y, i);
        for (; i < target.Length; i++) target[i] = x[i] * y[i];
    }

    /// <summary>target += x², element by element.</summary>
    [MethodImpl(Simd.Hot)]
    public static void AddSquares(Span<double> target, ReadOnlySpan<double> x)
    {
        x = x.Slice(0, target.Length);
        int i = 0;
        for (; i <= target.Length - Simd.Width; i += Simd.Width) At(target, i) += At(x, i) * At(x, i);
        for (; i < target.Length; i++) target[i] += x[i] * x[i];
    }

    [MethodImpl(Simd.Hot)]
    public static void Scale(Span<double> target, double factor)
    {
        Vector<double> factors = new(factor);
        int i = 0;
        for (; i <= target.Length - Simd.Width; i += Simd.Width) At(target, i) *= factors;
        for (; i < target.Length; i++) target[i] *= factor;
    }

    [MethodImpl(Simd.Hot)]
    public static double Sum(ReadOnlySpan<double> x)
    {
        double sum = 0;
        foreach (double value in x) sum += value;
        return sum;
    }

    [MethodImpl(Simd.Hot)]
    public static (double Least, double Most) Range(ReadOnlySpan<double> x)
    {
        double least = double.PositiveInfinity;
        double most = double.NegativeInfinity;
        foreach (double value in x)
        {
            if (value < least) least = value;
            if (value > most) most = value;
        }
        return (least, most);
    }

    public static double MaxAbs(ReadOnlySpan<double> x)
    {
        (double least, double most) = Range(x);
        return least <= most ? Math.Max(-least, most) : 0;
    }

    /// <summary>
    /// Divides by a power of two, which is exact, so that the largest value is near 1 and no square can overflow.
    /// Returns that power.
    /// </summary>
    public static double Rescale(Span<double> x)
    {
        const long ExponentBits = 0x7FF0000000000000;
        double unit = BitConverter.Int64BitsToDouble(BitConverter.DoubleToInt64Bits(MaxAbs(x)) & ExponentBits);
        if (unit == 0) return 1;
        Scale(x, 1 / unit);
        return unit;
    }

    public static double[] Filled(int length, double value)
    {
        double[] values = new double[length];
        values.AsSpan().Fill(value);
        return values;
    }

    public static double[][] Columns(int count, int length)
    {
        double[][] columns = new double[count][];
        for (int j = 0; j < count; j++) columns[j] = new double[length];
        return columns;
    }

    [MethodImpl(Simd.Inline)]
    private static Vector<double> TwoProducts(ReadOnlySpan<double> x, ReadOnlySpan<double> y, int index)
    {
        int next = index + Simd.Width;
        return Simd.MultiplyAdd(At(x, index), At(y, index), At(x, next) * At(y, next));
    }

    [MethodImpl(Simd.Inline)]
    private static ref Vector<double> At(ReadOnlySpan<double> x, int index) =>
        ref Unsafe.As<double, Vector<double>>(ref Unsafe.Add(ref MemoryMarshal.GetReference(x), index));
}
