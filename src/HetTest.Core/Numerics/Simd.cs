using System.Numerics;
using System.Runtime.CompilerServices;
#if NET
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;
#endif

namespace HetTest.Core.Numerics;

/// <summary>Arithmetic on all lanes of a vector, at whatever width the runtime gives <see cref="Vector{T}"/>.</summary>
internal static class Simd
{
    /// <summary>Marks a hot method, so that it is optimised at its first call and not only after a warm-up.</summary>
#if NET
    public const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;
#else
    public const MethodImplOptions Hot = 0;
#endif

    public const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    public static int Width
    {
        [MethodImpl(Inline)]
        get => Vector<double>.Count;
    }

    /// <summary>a b + c, fused where the processor can.</summary>
    [MethodImpl(Inline)]
    public static Vector<double> MultiplyAdd(Vector<double> a, Vector<double> b, Vector<double> c)
    {
#if NET
        if (Fma.IsSupported && Vector<double>.Count == 4) return Fma.MultiplyAdd(a.AsVector256(), b.AsVector256(), c.AsVector256()).AsVector();
        if (Avx512F.IsSupported && Vector<double>.Count == 8) return Avx512F.FusedMultiplyAdd(a.AsVector512(), b.AsVector512(), c.AsVector512()).AsVector();
        if (AdvSimd.Arm64.IsSupported && Vector<double>.Count == 2) return AdvSimd.Arm64.FusedMultiplyAdd(c.AsVector128(), a.AsVector128(), b.AsVector128()).AsVector();
#endif
        return a * b + c;
    }

    /// <summary>a b + c, rounded exactly as one lane of the vector form is, so that equal rows stay equal.</summary>
    [MethodImpl(Inline)]
    public static double MultiplyAdd(double a, double b, double c)
    {
#if NET
        if ((Fma.IsSupported && Vector<double>.Count >= 4) || AdvSimd.Arm64.IsSupported) return Math.FusedMultiplyAdd(a, b, c);
#endif
        return a * b + c;
    }

    /// <summary>As Vector.Min, without the handling of NaN that costs it several instructions since .NET 9.</summary>
    [MethodImpl(Inline)]
    public static Vector<double> Min(Vector<double> a, Vector<double> b) => Vector.ConditionalSelect(Vector.LessThan(a, b), a, b);

    [MethodImpl(Inline)]
    public static Vector<double> Max(Vector<double> a, Vector<double> b) => Vector.ConditionalSelect(Vector.GreaterThan(a, b), a, b);

    [MethodImpl(Inline)]
    public static double Sum(Vector<double> x)
    {
#if NET
        return Vector.Sum(x);
#else
        return Vector.Dot(x, Vector<double>.One);
#endif
    }

#if NET
    private const double Ln2 = 0.6931471805599453;

    // Adding 1.5 * 2^52 rounds to an integer and leaves that integer in the low bits.
    private const double Rounder = 6755399441055744;

    /// <summary>exp(x) to a relative error of 1e-12, for |x| up to 700.</summary>
    [MethodImpl(Inline)]
    public static Vector<double> Exp(Vector<double> x)
    {
        Vector<double> shifted = MultiplyAdd(x, new(1 / Ln2), new(Rounder));
        Vector<double> r = MultiplyAdd(shifted - new Vector<double>(Rounder), new(-Ln2), x);

        // The Taylor series to r^10, its even and odd terms apart so that they overlap in the pipeline.
        Vector<double> square = r * r;
        Vector<double> even = MultiplyAdd(square, new(1.0 / 3628800), new(1.0 / 40320));
        Vector<double> odd = MultiplyAdd(square, new(1.0 / 362880), new(1.0 / 5040));
        even = MultiplyAdd(even, square, new(1.0 / 720));
        odd = MultiplyAdd(odd, square, new(1.0 / 120));
        even = MultiplyAdd(even, square, new(1.0 / 24));
        odd = MultiplyAdd(odd, square, new(1.0 / 6));
        even = MultiplyAdd(even, square, new(0.5));
        odd = MultiplyAdd(odd, square, Vector<double>.One);
        even = MultiplyAdd(even, square, Vector<double>.One);
        return Vector.AsVectorDouble(Vector.AsVectorInt64(MultiplyAdd(odd, r, even)) + Vector.ShiftLeft(Vector.AsVectorInt64(shifted), 52));
    }

    /// <summary>log(x) to an absolute error of 1e-13, for positive normal x.</summary>
    [MethodImpl(Inline)]
    public static Vector<double> Log(Vector<double> x)
    {
        // x = 2^k m with m between sqrt(1/2) and sqrt(2), and log m = 2 atanh((m - 1) / (m + 1)).
        const long SqrtHalfBits = 0x3FE6A09E667F3BCD;
        Vector<long> k = Vector.ShiftRightArithmetic(Vector.AsVectorInt64(x) - new Vector<long>(SqrtHalfBits), 52);
        Vector<double> m = Vector.AsVectorDouble(Vector.AsVectorInt64(x) - Vector.ShiftLeft(k, 52));
        Vector<double> s = (m - Vector<double>.One) / (m + Vector<double>.One);
        Vector<double> square = s * s;
        Vector<double> series = MultiplyAdd(square, new(2.0 / 15), new(2.0 / 13));
        series = MultiplyAdd(series, square, new(2.0 / 11));
        series = MultiplyAdd(series, square, new(2.0 / 9));
        series = MultiplyAdd(series, square, new(2.0 / 7));
        series = MultiplyAdd(series, square, new(2.0 / 5));
        series = MultiplyAdd(series, square, new(2.0 / 3));
        series = MultiplyAdd(series, square, new(2.0));
        Vector<double> rounder = new(Rounder);
        return MultiplyAdd(Vector.AsVectorDouble(Vector.AsVectorInt64(rounder) + k) - rounder, new(Ln2), series * s);
    }
#else
    // .NET Standard 2.0 has no vector shifts, so these go lane by lane.
    public static Vector<double> Exp(Vector<double> x)
    {
        for (int lane = 0; lane < Width; lane++) Lane(ref x, lane) = Math.Exp(Lane(ref x, lane));
        return x;
    }

    public static Vector<double> Log(Vector<double> x)
    {
        for (int lane = 0; lane < Width; lane++) Lane(ref x, lane) = Math.Log(Lane(ref x, lane));
        return x;
    }
#endif

    [MethodImpl(Inline)]
    public static ref double Lane(ref Vector<double> vector, int lane) => ref Unsafe.Add(ref Unsafe.As<Vector<double>, double>(ref vector), lane);
}
