using System.Runtime.CompilerServices;
using HetTest.Core.Numerics;

namespace HetTest.Core.Fitting.Splines;

/// <summary>
/// A cubic on one segment, along which s runs from 0 to 1 and u = 1 − s, as its coefficients of u³, u²s, us² and s³.
/// They are all positive for a B-spline, so no sum cancels.
/// </summary>
[method: MethodImpl(Simd.Inline)]
internal readonly struct Cubic(double uuu, double uus, double uss, double sss)
{
    public const int Order = 4;

    private readonly double uuu = uuu;
    private readonly double uus = uus;
    private readonly double uss = uss;
    private readonly double sss = sss;

    [MethodImpl(Simd.Inline)]
    public static Cubic operator +(Cubic a, Cubic b) => new(a.uuu + b.uuu, a.uus + b.uus, a.uss + b.uss, a.sss + b.sss);

    [MethodImpl(Simd.Inline)]
    public static Cubic operator *(double factor, Cubic a) =>
        new(factor * a.uuu, factor * a.uus, factor * a.uss, factor * a.sss);

    /// <summary>The four powers at one point, times a weight.</summary>
    [MethodImpl(Simd.Inline)]
    public static Cubic Powers(double s, double weight)
    {
        double u = 1 - s;
        double low = weight * u * u;
        double high = weight * s * s;
        return new(low * u, low * s, high * u, high * s);
    }

    /// <summary>From four numbers in a row.</summary>
    [MethodImpl(Simd.Inline)]
    public static Cubic Read(ReadOnlySpan<double> values, int start) =>
        new(values[start], values[start + 1], values[start + 2], values[start + 3]);

    [MethodImpl(Simd.Inline)]
    public double At(double s)
    {
        double u = 1 - s;
        return u * u * (uuu * u + uus * s) + s * s * (uss * u + sss * s);
    }

    /// <summary>The weighted sum of this cubic over points, given the sum of their <see cref="Powers"/>.</summary>
    [MethodImpl(Simd.Inline)]
    public double SumOver(Cubic powers) => uuu * powers.uuu + uus * powers.uus + uss * powers.uss + sss * powers.sss;
}
