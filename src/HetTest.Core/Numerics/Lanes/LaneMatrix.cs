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
    private const int QuarterPanel = Panel / 4;

    private readonly double[] panels;
    private readonly int rows;
    private readonly int columns;

    public LaneMatrix(int rows, int columns, Func<int, int, double> entry)
    {
        this.rows = Padded(rows);
        this.columns = columns;
        panels = new double[this.rows * columns];
        int height = Panel;
        for (int first = 0; first < rows; first += height)
        {
            while (first + height > this.rows) height /= 2;
            for (int row = first; row < Math.Min(rows, first + height); row++)
            {
                for (int c = 0; c < columns; c++) panels[first * columns + c * height + row - first] = entry(row, c);
            }
        }
    }

    /// <summary>Whole panels, and then perhaps a half and a quarter of one.</summary>
    [MethodImpl(Simd.Inline)]
    public static int Padded(int rows) => (rows + QuarterPanel - 1) & -QuarterPanel;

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
            if (row + HalfPanel <= rows)
            {
                MultiplyHalfPanel(entries + row * columns, input, input + columns, output + row);
                row += HalfPanel;
            }
            if (row < rows) MultiplyQuarterPanel(entries + row * columns, input, input + columns, output + row);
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

    /// <summary>Here they are those of every fourth column.</summary>
    [MethodImpl(Simd.Inline)]
    private static unsafe void MultiplyQuarterPanel<T>(double* entries, T* x, T* end, T* product)
        where T : unmanaged, ILanes<T>
    {
        FourSums<T> sums = default;
        FourSums<T> others = default;
        for (; x + 3 < end; x += 4, entries += Panel)
        {
            sums.Add(x[0], x[1], entries);
            others.Add(x[2], x[3], entries + HalfPanel);
        }
        sums.Add(others);
        sums.StoreFolded(product);
        for (; x < end; x++, entries += QuarterPanel)
        {
            product[0] = product[0].PlusScaled(*x, in entries[0]);
            product[1] = product[1].PlusScaled(*x, in entries[1]);
        }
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
        public void Add(T x, double* entries) => Add(x, x, entries);

        [MethodImpl(Simd.Inline)]
        public void Add(T forFirstTwo, T forLastTwo, double* entries)
        {
            first = first.PlusScaled(forFirstTwo, in entries[0]);
            second = second.PlusScaled(forFirstTwo, in entries[1]);
            third = third.PlusScaled(forLastTwo, in entries[2]);
            fourth = fourth.PlusScaled(forLastTwo, in entries[3]);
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

        [MethodImpl(Simd.Inline)]
        public readonly void StoreFolded(T* target)
        {
            target[0] = first.Plus(third);
            target[1] = second.Plus(fourth);
        }
    }
}
