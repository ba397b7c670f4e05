#if NET
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace HetTest.Core.Numerics.Lanes;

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
