using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace HetTest.Core.Numerics.Lanes;

/// <summary>Arithmetic on all lanes of a register, at any width.</summary>
internal static class LaneMath
{
#if NET
    public const int MantissaBits = 52;

    private const double Ln2 = 0.6931471805599453;
    private const double SqrtHalf = 0.7071067811865476;

    // Adding 1.5 * 2^52 rounds to an integer and leaves that integer in the low bits.
    private const double Rounder = 6755399441055744;
#endif

    extension<T>(T) where T : unmanaged, ILanes<T>
    {
        [MethodImpl(Simd.Inline)]
        public static T operator +(T a, T b) => a.Plus(b);

        [MethodImpl(Simd.Inline)]
        public static T operator -(T a, T b) => a.Minus(b);

        [MethodImpl(Simd.Inline)]
        public static T operator *(T a, T b) => a.Times(b);

        [MethodImpl(Simd.Inline)]
        public static T operator /(T a, T b) => a.Over(b);

        [MethodImpl(Simd.Inline)]
        public static T operator -(T a) => default(T).Minus(a);
    }

    [MethodImpl(Simd.Inline)]
    public static int Width<T>() where T : unmanaged, ILanes<T> => Unsafe.SizeOf<T>() / sizeof(double);

    /// <summary>The value in every lane.</summary>
    [MethodImpl(Simd.Inline)]
    public static T All<T>(double value) where T : unmanaged, ILanes<T> => default(T).Fill(value);

    [MethodImpl(Simd.Inline)]
    public static ref double Lane<T>(ref T lanes, int lane) where T : unmanaged, ILanes<T> =>
        ref Unsafe.Add(ref Unsafe.As<T, double>(ref lanes), lane);

#if NET
    /// <summary>exp(x) to a relative error of 1e-12, for |x| up to 700.</summary>
    [MethodImpl(Simd.Inline)]
    public static T Exp<T>(T x) where T : unmanaged, ILanes<T>
    {
        // x = k log 2 + r, with k an integer and r small.
        T rounder = x.Fill(Rounder);
        T one = x.Fill(1);
        T shifted = x.TimesPlus(x.Fill(1 / Ln2), rounder);
        T k = shifted.Minus(rounder);
        T r = k.TimesPlus(x.Fill(-Ln2), x);

        // The Taylor series to r^10, its even and odd terms apart so that they overlap in the pipeline.
        T square = r.Times(r);
        T even = square.TimesPlus(x.Fill(1.0 / 3628800), x.Fill(1.0 / 40320));
        T odd = square.TimesPlus(x.Fill(1.0 / 362880), x.Fill(1.0 / 5040));
        even = even.TimesPlus(square, x.Fill(1.0 / 720));
        odd = odd.TimesPlus(square, x.Fill(1.0 / 120));
        even = even.TimesPlus(square, x.Fill(1.0 / 24));
        odd = odd.TimesPlus(square, x.Fill(1.0 / 6));
        even = even.TimesPlus(square, x.Fill(0.5));
        odd = odd.TimesPlus(square, one);
        even = even.TimesPlus(square, one);
        return odd.TimesPlus(r, even).Scale(shifted);
    }

    /// <summary>log(x) to an absolute error of 1e-13, for positive normal x.</summary>
    [MethodImpl(Simd.Inline)]
    public static T Log<T>(T x) where T : unmanaged, ILanes<T>
    {
        // x = 2^k m with m between sqrt(1/2) and sqrt(2), and log m = 2 atanh((m - 1) / (m + 1)).
        T rounder = x.Fill(Rounder);
        T one = x.Fill(1);
        T k = x.Exponent(x.Fill(SqrtHalf), rounder).Minus(rounder);
        T m = x.Scale(rounder.Minus(k));
        T s = m.Minus(one).Over(m.Plus(one));
        T square = s.Times(s);
        T series = square.TimesPlus(x.Fill(2.0 / 15), x.Fill(2.0 / 13));
        series = series.TimesPlus(square, x.Fill(2.0 / 11));
        series = series.TimesPlus(square, x.Fill(2.0 / 9));
        series = series.TimesPlus(square, x.Fill(2.0 / 7));
        series = series.TimesPlus(square, x.Fill(2.0 / 5));
        series = series.TimesPlus(square, x.Fill(2.0 / 3));
        series = series.TimesPlus(square, x.Fill(2));
        return k.TimesPlus(x.Fill(Ln2), series.Times(s));
    }
#else
    // .NET Standard 2.0 has no vector shifts, so these go lane by lane.
    public static T Exp<T>(T x) where T : unmanaged, ILanes<T>
    {
        for (int lane = 0; lane < Width<T>(); lane++) Lane(ref x, lane) = Math.Exp(Lane(ref x, lane));
        return x;
    }

    public static T Log<T>(T x) where T : unmanaged, ILanes<T>
    {
        for (int lane = 0; lane < Width<T>(); lane++) Lane(ref x, lane) = Math.Log(Lane(ref x, lane));
        return x;
    }
#endif
}

/// <summary>
/// One column for each lane, interleaved so that a row is a register. It starts on a cache line: in an ordinary array
/// every wide register would straddle two.
/// </summary>
internal readonly struct LaneArray<T>
    where T : unmanaged, ILanes<T>
{
    private const int CacheLine = 64;

    private readonly double[] storage;
    private readonly int offset;
    private readonly int rows;

    public unsafe LaneArray(int rows)
    {
        this.rows = rows;
        int length = LaneMatrix.Padded(rows) * LaneMath.Width<T>() + CacheLine / sizeof(double);
#if NET
        storage = GC.AllocateArray<double>(length, pinned: true);
#else
        storage = new double[length];
#endif
        fixed (double* start = storage) offset = (int)(-(long)start & (CacheLine - 1)) / sizeof(double);
    }

    public Span<T> Rows
    {
        [MethodImpl(Simd.Inline)]
        get => MemoryMarshal.Cast<double, T>(Values(rows));
    }

    /// <summary>With the spare rows that a product with a <see cref="LaneMatrix"/> writes to.</summary>
    public Span<T> PaddedRows
    {
        [MethodImpl(Simd.Inline)]
        get => MemoryMarshal.Cast<double, T>(Values(LaneMatrix.Padded(rows)));
    }

    [MethodImpl(Simd.Inline)]
    public void SetLane(int lane, double[] column)
    {
        Span<T> target = Rows.Slice(0, column.Length);
        for (int i = 0; i < target.Length; i++) LaneMath.Lane(ref target[i], lane) = column[i];
    }

    /// <summary>This lane and the next. One pass for each would fetch every cache line twice as often.</summary>
    [MethodImpl(Simd.Inline)]
    public void SetLanes(int lane, double[] first, double[] second)
    {
        Span<T> target = Rows.Slice(0, first.Length);
        ReadOnlySpan<double> next = second.AsSpan(0, first.Length);
        for (int i = 0; i < target.Length; i++)
        {
            LaneMath.Lane(ref target[i], lane) = first[i];
            LaneMath.Lane(ref target[i], lane + 1) = next[i];
        }
    }

    [MethodImpl(Simd.Inline)]
    public void CopyLane(int lane, double[] column)
    {
        Span<T> source = Rows.Slice(0, column.Length);
        for (int i = 0; i < source.Length; i++) column[i] = LaneMath.Lane(ref source[i], lane);
    }

    [MethodImpl(Simd.Inline)]
    private Span<double> Values(int count) => storage.AsSpan(offset, count * LaneMath.Width<T>());
}
