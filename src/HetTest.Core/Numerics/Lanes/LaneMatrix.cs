using System.Runtime.CompilerServices;

namespace HetTest.Core.Numerics.Lanes;

/// <summary>
/// A fixed matrix that multiplies one column per SIMD lane at once. Its rows are stored in panels, column by column, so
/// that eight sums advance together on each value loaded: fewer would wait for their own last results.
/// </summary>
internal sealed class LaneMatrix
{
    private const int Panel = 8;
    private const int HalfPanel = Panel / 2;

    private readonly double[] panels;
    private readonly int rows;
    private readonly int columns;

    public LaneMatrix(int rows, int columns, Func<int, int, double> entry)
    {
        this.rows = Padded(rows);
        this.columns = columns;
        panels = new double[this.rows * columns];
        for (int row = 0; row < rows; row++)
        {
            int first = row - row % Panel;
            int height = Math.Min(Panel, this.rows - first);
            for (int c = 0; c < columns; c++) panels[first * columns + c * height + row - first] = entry(row, c);
        }
    }

    /// <summary>Whole panels, but for the last, which may be half of one.</summary>
    [MethodImpl(Simd.Inline)]
    public static int Padded(int rows) => (rows + HalfPanel - 1) & -HalfPanel;

    [MethodImpl(Simd.Inline)]
    public void Multiply<T>(LaneArray<T> x, LaneArray<T> product) where T : unmanaged, ILanes<T> =>
        Multiply<T>(x.Rows, product.PaddedRows);

    [MethodImpl(Simd.Kernel)]
    private unsafe void Multiply<T>(ReadOnlySpan<T> x, Span<T> product) where T : unmanaged, ILanes<T>
    {
        if (x.Length != columns || product.Length != rows) throw new ArgumentException("The sizes do not agree.");
        fixed (double* entries = panels)
        fixed (T* input = x, output = product)
        {
            int row = 0;
            for (; row + Panel <= rows; row += Panel)
            {
                MultiplyPanel(entries + row * columns, input, input + columns, output + row);
            }
            if (row < rows) MultiplyHalfPanel(entries + row * columns, input, input + columns, output + row);
        }
    }

    [MethodImpl(Simd.Inline)]
    private static unsafe void MultiplyPanel<T>(double* entries, T* x, T* end, T* product)
        where T : unmanaged, ILanes<T>
    {
        FourSums<T> upper = default;
        FourSums<T> lower = default;
        for (; x < end; x++, entries += Panel)
        {
            T value = *x;
            upper.Add(value, entries);
            lower.Add(value, entries + HalfPanel);
        }
        upper.Store(product);
        lower.Store(product + HalfPanel);
    }

    /// <summary>Here the eight sums are those of the even and the odd columns.</summary>
    [MethodImpl(Simd.Inline)]
    private static unsafe void MultiplyHalfPanel<T>(double* entries, T* x, T* end, T* product)
        where T : unmanaged, ILanes<T>
    {
        FourSums<T> even = default;
        FourSums<T> odd = default;
        for (; x + 1 < end; x += 2, entries += Panel)
        {
            even.Add(x[0], entries);
            odd.Add(x[1], entries + HalfPanel);
        }
        if (x < end) even.Add(*x, entries);
        even.Add(odd);
        even.Store(product);
    }

    /// <summary>Separate fields, so that the compiler keeps each in a register.</summary>
    private unsafe struct FourSums<T>
        where T : unmanaged, ILanes<T>
    {
        private T first;
        private T second;
        private T third;
        private T fourth;

        [MethodImpl(Simd.Inline)]
        public void Add(T x, double* entries)
        {
            first = first.PlusScaled(x, in entries[0]);
            second = second.PlusScaled(x, in entries[1]);
            third = third.PlusScaled(x, in entries[2]);
            fourth = fourth.PlusScaled(x, in entries[3]);
        }

        [MethodImpl(Simd.Inline)]
        public void Add(FourSums<T> other)
        {
            first = first.Plus(other.first);
            second = second.Plus(other.second);
            third = third.Plus(other.third);
            fourth = fourth.Plus(other.fourth);
        }

        [MethodImpl(Simd.Inline)]
        public readonly void Store(T* target)
        {
            target[0] = first;
            target[1] = second;
            target[2] = third;
            target[3] = fourth;
        }
    }
}
