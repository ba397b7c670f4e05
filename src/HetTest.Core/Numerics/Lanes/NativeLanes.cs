using System.Numerics;
using System.Runtime.CompilerServices;

namespace HetTest.Core.Numerics.Lanes;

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
