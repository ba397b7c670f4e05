using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
#if NET
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;
#endif

namespace HetTest.Core.Numerics;

/// <summary>Arithmetic on all lanes of a vector, at whatever width the runtime gives <see cref="Vector{T}"/>.</summary>
internal static class Simd
{
    /// <summary>
    /// Marks a hot method, so that it is optimised at its first call and not only after a warm-up. The ReadyToRun
    /// compiler would skip such a method, so its copy has no marks.
    /// </summary>
#if NET && !PRECOMPILED
    public const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;
#else
    public const MethodImplOptions Hot = 0;
#endif

    /// <summary>
    /// Marks a hot method that does lane arithmetic. Inlined into its caller, it would use up the compiler's budget for
    /// inlining, and each of its own operators would become a call.
    /// </summary>
    public const MethodImplOptions Kernel = Hot | MethodImplOptions.NoInlining;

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
        if (Fma.IsSupported && Vector<double>.Count == 4)
        {
            return Fma.MultiplyAdd(a.AsVector256(), b.AsVector256(), c.AsVector256()).AsVector();
        }
        if (Avx512F.IsSupported && Vector<double>.Count == 8)
        {
            return Avx512F.FusedMultiplyAdd(a.AsVector512(), b.AsVector512(), c.AsVector512()).AsVector();
        }
        if (AdvSimd.Arm64.IsSupported && Vector<double>.Count == 2)
        {
            return AdvSimd.Arm64.FusedMultiplyAdd(c.AsVector128(), a.AsVector128(), b.AsVector128()).AsVector();
        }
#endif
        return a * b + c;
    }

    /// <summary>a b + c, rounded exactly as one lane of the vector form is, so that equal rows stay equal.</summary>
    [MethodImpl(Inline)]
    public static double MultiplyAdd(double a, double b, double c)
    {
#if NET
        bool isFused = (Fma.IsSupported && Vector<double>.Count >= 4) || AdvSimd.Arm64.IsSupported;
        if (isFused) return Math.FusedMultiplyAdd(a, b, c);
#endif
        return a * b + c;
    }

    [MethodImpl(Inline)]
    public static double Sum(Vector<double> x)
    {
#if NET
        return Vector.Sum(x);
#else
        return Vector.Dot(x, Vector<double>.One);
#endif
    }

    /// <summary>The products of x and y in the two vectors from the index on, added lane by lane.</summary>
    [MethodImpl(Inline)]
    public static Vector<double> TwoProducts(ReadOnlySpan<double> x, ReadOnlySpan<double> y, int index)
    {
        int next = index + Width;
        return MultiplyAdd(At(x, index), At(y, index), At(x, next) * At(y, next));
    }

    /// <summary>The vector that starts at the index. The caller must have checked that it fits.</summary>
    [MethodImpl(Inline)]
    public static ref Vector<double> At(ReadOnlySpan<double> x, int index) =>
        ref Unsafe.As<double, Vector<double>>(ref Unsafe.Add(ref MemoryMarshal.GetReference(x), index));
}
