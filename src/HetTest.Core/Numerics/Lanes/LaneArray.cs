using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace HetTest.Core.Numerics.Lanes;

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

    [MethodImpl(Simd.Inline)]
    public void CopyLane(int lane, double[] column)
    {
        Span<T> source = Rows.Slice(0, column.Length);
        for (int i = 0; i < source.Length; i++) column[i] = LaneMath.Lane(ref source[i], lane);
    }

    [MethodImpl(Simd.Inline)]
    private Span<double> Values(int count) => storage.AsSpan(offset, count * LaneMath.Width<T>());
}
