using System.Numerics;
using System.Runtime.CompilerServices;
#if NET
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
#endif

namespace HetTest.Core.Numerics.Lanes;

/// <summary>
/// A register of doubles, so that one kernel serves every width. The members belong to the instance because .NET
/// Standard has no static interface members; <see cref="LaneMath"/> turns them into operators.
/// </summary>
internal interface ILanes<T>
    where T : unmanaged, ILanes<T>
{
    T Fill(double value);

    T Plus(T b);

    T Minus(T b);

    T Times(T b);

    T Over(T b);

    T TimesPlus(T b, T c);

    /// <summary>This plus b times a number in memory, which one instruction can both load and spread.</summary>
    T PlusScaled(T b, in double factor);

    /// <summary>The lesser in each lane, with no promise about NaN.</summary>
    T Min(T b);

    T Max(T b);

#if NET
    /// <summary>This times 2^k, where k is the integer in the low bits of <paramref name="power"/>.</summary>
    T Scale(T power);

    /// <summary>
    /// The k for which this is 2^k times a number from <paramref name="least"/> up to twice that, added to the bits of
    /// <paramref name="offset"/>.
    /// </summary>
    T Exponent(T least, T offset);
#endif
}

/// <summary>The width that the runtime gives <see cref="Vector{T}"/>: at most 256 bits, unless it is told.</summary>
[method: MethodImpl(Simd.Inline)]
internal readonly struct NativeLanes(Vector<double> x) : ILanes<NativeLanes>
{
    private readonly Vector<double> x = x;

    [MethodImpl(Simd.Inline)]
    public NativeLanes Fill(double value) => new(new(value));

    [MethodImpl(Simd.Inline)]
    public NativeLanes Plus(NativeLanes b) => new(x + b.x);

    [MethodImpl(Simd.Inline)]
    public NativeLanes Minus(NativeLanes b) => new(x - b.x);

    [MethodImpl(Simd.Inline)]
    public NativeLanes Times(NativeLanes b) => new(x * b.x);

    [MethodImpl(Simd.Inline)]
    public NativeLanes Over(NativeLanes b) => new(x / b.x);

    [MethodImpl(Simd.Inline)]
    public NativeLanes TimesPlus(NativeLanes b, NativeLanes c) => new(Simd.MultiplyAdd(x, b.x, c.x));

    [MethodImpl(Simd.Inline)]
    public NativeLanes PlusScaled(NativeLanes b, in double factor) => new(Simd.MultiplyAdd(b.x, new(factor), x));

    // Since .NET 9, Vector.Min and Max spend several instructions on NaN.
    [MethodImpl(Simd.Inline)]
    public NativeLanes Min(NativeLanes b) => new(Vector.ConditionalSelect(Vector.LessThan(x, b.x), x, b.x));

    [MethodImpl(Simd.Inline)]
    public NativeLanes Max(NativeLanes b) => new(Vector.ConditionalSelect(Vector.GreaterThan(x, b.x), x, b.x));

#if NET
    [MethodImpl(Simd.Inline)]
    public NativeLanes Scale(NativeLanes power)
    {
        Vector<long> exponent = Vector.AsVectorInt64(power.x) << LaneMath.MantissaBits;
        return new(Vector.AsVectorDouble(Vector.AsVectorInt64(x) + exponent));
    }

    [MethodImpl(Simd.Inline)]
    public NativeLanes Exponent(NativeLanes least, NativeLanes offset)
    {
        Vector<long> exponent = (Vector.AsVectorInt64(x) - Vector.AsVectorInt64(least.x)) >> LaneMath.MantissaBits;
        return new(Vector.AsVectorDouble(exponent + Vector.AsVectorInt64(offset.x)));
    }
#endif
}

#if NET
/// <summary>Eight lanes, on processors with AVX-512.</summary>
[method: MethodImpl(Simd.Inline)]
internal readonly struct WideLanes(Vector512<double> x) : ILanes<WideLanes>
{
    private readonly Vector512<double> x = x;

    /// <summary>The runtime also says no on processors that slow down to run these instructions.</summary>
    public static bool IsFast => Vector512.IsHardwareAccelerated && Avx512F.IsSupported;

    [MethodImpl(Simd.Inline)]
    public WideLanes Fill(double value) => new(Vector512.Create(value));

    [MethodImpl(Simd.Inline)]
    public WideLanes Plus(WideLanes b) => new(x + b.x);

    [MethodImpl(Simd.Inline)]
    public WideLanes Minus(WideLanes b) => new(x - b.x);

    [MethodImpl(Simd.Inline)]
    public WideLanes Times(WideLanes b) => new(x * b.x);

    [MethodImpl(Simd.Inline)]
    public WideLanes Over(WideLanes b) => new(x / b.x);

    [MethodImpl(Simd.Inline)]
    public WideLanes TimesPlus(WideLanes b, WideLanes c) => new(Avx512F.FusedMultiplyAdd(x, b.x, c.x));

    [MethodImpl(Simd.Inline)]
    public WideLanes PlusScaled(WideLanes b, in double factor) =>
        new(Avx512F.FusedMultiplyAdd(b.x, Vector512.Create(factor), x));

    [MethodImpl(Simd.Inline)]
    public WideLanes Min(WideLanes b) => new(Avx512F.Min(x, b.x));

    [MethodImpl(Simd.Inline)]
    public WideLanes Max(WideLanes b) => new(Avx512F.Max(x, b.x));

    [MethodImpl(Simd.Inline)]
    public WideLanes Scale(WideLanes power)
    {
        Vector512<long> exponent = power.x.AsInt64() << LaneMath.MantissaBits;
        return new((x.AsInt64() + exponent).AsDouble());
    }

    [MethodImpl(Simd.Inline)]
    public WideLanes Exponent(WideLanes least, WideLanes offset)
    {
        Vector512<long> exponent = (x.AsInt64() - least.x.AsInt64()) >> LaneMath.MantissaBits;
        return new((exponent + offset.x.AsInt64()).AsDouble());
    }
}
#endif
