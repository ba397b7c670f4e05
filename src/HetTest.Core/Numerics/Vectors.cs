using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using static HetTest.Core.Numerics.Simd;

namespace HetTest.Core.Numerics;

/// <summary>Operations along a column. The first span sets the length, and the others must not be shorter.</summary>
internal static class Vectors
{
    [MethodImpl(Hot)]
    public static double Dot(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        y = y.Slice(0, x.Length);

        // Two sums, so that one need not wait for the other.
        Vector<double> first = default;
        Vector<double> second = default;
        int i = 0;
        for (; i <= x.Length - 4 * Width; i += 4 * Width)
        {
            first += TwoProducts(x, y, i);
            second += TwoProducts(x, y, i + 2 * Width);
        }
        for (; i <= x.Length - Width; i += Width) first = MultiplyAdd(At(x, i), At(y, i), first);
        double rest = 0;
        for (; i < x.Length; i++) rest += x[i] * y[i];
        return Simd.Sum(first + second) + rest;
    }

    public static double Norm(ReadOnlySpan<double> x) => Math.Sqrt(Dot(x, x));

    /// <summary>target += factor x.</summary>
    [MethodImpl(Hot)]
    public static void AddScaled(Span<double> target, double factor, ReadOnlySpan<double> x)
    {
        x = x.Slice(0, target.Length);
        Vector<double> factors = new(factor);
        int i = 0;
        for (; i <= target.Length - Width; i += Width)
        {
            At(target, i) = MultiplyAdd(factors, At(x, i), At(target, i));
        }
        for (; i < target.Length; i++) target[i] = MultiplyAdd(factor, x[i], target[i]);
    }

    /// <summary>target = x y, element by element.</summary>
    [MethodImpl(Hot)]
    public static void Multiply(Span<double> target, ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        x = x.Slice(0, target.Length);
        y = y.Slice(0, target.Length);
        int i = 0;
        for (; i <= target.Length - Width; i += Width) At(target, i) = At(x, i) * At(y, i);
        for (; i < target.Length; i++) target[i] = x[i] * y[i];
    }

    /// <summary>x y, element by element, in a fresh array.</summary>
    public static double[] Product(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        double[] product = new double[x.Length];
        Multiply(product, x, y);
        return product;
    }

    /// <summary>target += x², element by element.</summary>
    [MethodImpl(Hot)]
    public static void AddSquares(Span<double> target, ReadOnlySpan<double> x)
    {
        x = x.Slice(0, target.Length);
        int i = 0;
        for (; i <= target.Length - Width; i += Width) At(target, i) += At(x, i) * At(x, i);
        for (; i < target.Length; i++) target[i] += x[i] * x[i];
    }

    /// <summary>target = numerator / (offset + x²), element by element.</summary>
    [MethodImpl(Hot)]
    public static void DivideBySquares(Span<double> target, double numerator, double offset, ReadOnlySpan<double> x)
    {
        x = x.Slice(0, target.Length);
        Vector<double> numerators = new(numerator);
        Vector<double> offsets = new(offset);
        int i = 0;
        for (; i <= target.Length - Width; i += Width)
        {
            At(target, i) = numerators / (offsets + At(x, i) * At(x, i));
        }
        for (; i < target.Length; i++) target[i] = numerator / (offset + x[i] * x[i]);
    }

    [MethodImpl(Hot)]
    public static void Scale(Span<double> target, double factor)
    {
        Vector<double> factors = new(factor);
        int i = 0;
        for (; i <= target.Length - Width; i += Width) At(target, i) *= factors;
        for (; i < target.Length; i++) target[i] *= factor;
    }

    [MethodImpl(Hot)]
    public static double Sum(ReadOnlySpan<double> x)
    {
        double sum = 0;
        foreach (double value in x) sum += value;
        return sum;
    }

    [MethodImpl(Hot)]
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
}

/// <summary>Room for one value per row, borrowed for a <c>using</c> block, so that no replicate allocates.</summary>
internal readonly ref struct RowBuffer(int rows)
{
    /// <summary>May be longer than the rows. It is for the library calls that take no span.</summary>
    public double[] Array { get; } = ArrayPool<double>.Shared.Rent(rows);

    /// <summary>At first they hold whatever the last borrower left.</summary>
    public Span<double> Values => Array.AsSpan(0, rows);

    public void Dispose() => ArrayPool<double>.Shared.Return(Array);
}
