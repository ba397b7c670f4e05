using System.Runtime.CompilerServices;

namespace HetTest.Core.Numerics.Blocks;

/// <summary>A column that is zero outside one range of rows.</summary>
internal readonly struct Segment(int start, double[] values)
{
    public int Start { get; } = start;

    public double[] Values { get; } = values;

    private int End => Start + Values.Length;

    /// <summary>Another column on the same rows, at first of zeros.</summary>
    public Segment Blank() => new(Start, new double[Values.Length]);

    [MethodImpl(Simd.Inline)]
    public bool Overlaps(Segment other) => Start < other.End && other.Start < End;

    /// <summary>The part of a whole column that lies on these rows.</summary>
    [MethodImpl(Simd.Inline)]
    public Span<double> Within(double[] whole) => whole.AsSpan(Start, Values.Length);

    /// <summary>This column on the rows that it shares with another, which it must overlap.</summary>
    [MethodImpl(Simd.Inline)]
    public Span<double> SharedWith(Segment other)
    {
        int first = Math.Max(Start, other.Start);
        return Values.AsSpan(first - Start, Math.Min(End, other.End) - first);
    }

    [MethodImpl(Simd.Inline)]
    public double Dot(Segment other) => Overlaps(other) ? Vectors.Dot(SharedWith(other), other.SharedWith(this)) : 0;

    [MethodImpl(Simd.Inline)]
    public double Dot(double[] whole) => Vectors.Dot(Values, Within(whole));

    /// <summary>Becomes the product of a whole column and another on the same rows.</summary>
    [MethodImpl(Simd.Inline)]
    public void SetProduct(Segment column, double[] whole) => Vectors.Multiply(Values, column.Values, Within(whole));
}
