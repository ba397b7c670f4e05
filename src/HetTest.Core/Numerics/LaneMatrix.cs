using System.Runtime.CompilerServices;

namespace HetTest.Core.Numerics;

/// <summary>A fixed matrix that multiplies one column per SIMD lane at once.</summary>
internal sealed class LaneMatrix
{
    // Rows are stored in panels of four, so that four sums advance together on each value loaded.
    private const int Panel = 4;
    private readonly double[] panels;
    private readonly int rows;
    private readonly int columns;

    public LaneMatrix(int rows, int columns, Func<int, int, double> entry)
    {
        (this.rows, this.columns) = (Padded(rows), columns);
        panels = new double[this.rows * columns];
        for (int r = 0; r < rows; r++)
        {
            for (int c = 0; c < columns; c++) panels[(r / Panel * columns + c) * Panel + r % Panel] = entry(r, c);
        }
    }

    /// <summary>An array that can receive a product of this many rows.</summary>
    public static T[] Buffer<T>(int rows) => new T[Padded(rows)];

    [MethodImpl(Simd.Hot)]
    public unsafe void Multiply<T>(T[] x, T[] product) where T : unmanaged, ILanes<T>
    {
        if (x.Length < columns || product.Length < rows) throw new ArgumentException("The buffers do not fit the matrix.");
        fixed (double* start = panels)
        fixed (T* input = x, output = product)
        {
            double* a = start;
            T* end = input + columns;
            for (T* target = output, last = output + rows; target < last; target += Panel)
            {
                T s0 = default, s1 = default, s2 = default, s3 = default;
                for (T* source = input; source < end; source++, a += Panel)
                {
                    T value = *source;
                    s0 = value.TimesPlus(value.Fill(a[0]), s0);
                    s1 = value.TimesPlus(value.Fill(a[1]), s1);
                    s2 = value.TimesPlus(value.Fill(a[2]), s2);
                    s3 = value.TimesPlus(value.Fill(a[3]), s3);
                }
                (target[0], target[1], target[2], target[3]) = (s0, s1, s2, s3);
            }
        }
    }

    private static int Padded(int rows) => (rows + Panel - 1) / Panel * Panel;
}
