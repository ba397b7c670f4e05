using System.Runtime.CompilerServices;
using static HetTest.Core.Numerics.Lanes.LaneMath;

namespace HetTest.Core.Numerics.Lanes;

/// <summary>A positive definite matrix in each lane, as a packed triangle, which is inverted in place.</summary>
internal sealed class LaneInverse<T>(int order)
    where T : unmanaged, ILanes<T>
{
    // The product of so many pivots of moderate weights cannot overflow.
    private const int PivotsPerLog = 16;

    private readonly LaneArray<T> border = new(order);
    private readonly LaneArray<T> pivots = new(order);

    public LaneArray<T> Packed { get; } = new(Cholesky.PackedLength(order));

    [MethodImpl(Simd.Kernel)]
    public void SetIdentity()
    {
        Span<T> packed = Packed.Rows;
        packed.Clear();
        for (int j = 0; j < order; j++) packed[Cholesky.Index(j, j)] = All<T>(1);
    }

    /// <summary>By bordering: the inverse of the leading rows and columns grows by one of each at a time.</summary>
    [MethodImpl(Simd.Kernel)]
    public void Invert()
    {
        Span<T> packed = Packed.Rows;
        Span<T> solved = border.Rows;
        for (int size = 0; size < order; size++)
        {
            Span<T> row = packed.Slice(Cholesky.Index(size, 0), size + 1);
            Multiply(packed, row.Slice(0, size), solved);
            T pivot = row[size];
            for (int j = 0; j < size; j++) pivot -= row[j] * solved[j];
            pivots.Rows[size] = pivot;

            T reciprocal = All<T>(1) / pivot;
            row[size] = reciprocal;
            int cell = 0;
            for (int i = 0; i < size; i++)
            {
                T scaled = solved[i] * reciprocal;
                row[i] = -scaled;
                for (int j = 0; j <= i; j++, cell++) packed[cell] = scaled.TimesPlus(solved[j], packed[cell]);
            }
        }
    }

    /// <summary>Of the matrix that was last inverted.</summary>
    [MethodImpl(Simd.Kernel)]
    public T LogDeterminant()
    {
        Span<T> factors = pivots.Rows;
        T sum = default;
        for (int start = 0; start < order; start += PivotsPerLog)
        {
            T product = All<T>(1);
            foreach (T factor in factors.Slice(start, Math.Min(PivotsPerLog, order - start))) product *= factor;
            sum += Log(product);
        }
        return sum;
    }

    /// <summary>Multiplies by the inverse.</summary>
    [MethodImpl(Simd.Inline)]
    public void Solve(ReadOnlySpan<T> x, Span<T> solution) => Multiply(Packed.Rows, x, solution);

    /// <summary>With as many leading rows and columns of the matrix as x has entries.</summary>
    [MethodImpl(Simd.Kernel)]
    private static void Multiply(ReadOnlySpan<T> packed, ReadOnlySpan<T> x, Span<T> product)
    {
        int cell = 0;
        for (int i = 0; i < x.Length; i++, cell++)
        {
            T own = x[i];
            T sum = default;
            for (int j = 0; j < i; j++, cell++)
            {
                sum = packed[cell].TimesPlus(x[j], sum);
                product[j] = packed[cell].TimesPlus(own, product[j]);
            }
            product[i] = packed[cell].TimesPlus(own, sum);
        }
    }
}
