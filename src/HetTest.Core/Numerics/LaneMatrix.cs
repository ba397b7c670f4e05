using System.Numerics;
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
    public static Vector<double>[] Buffer(int rows) => new Vector<double>[Padded(rows)];

    [MethodImpl(Simd.Hot)]
    public unsafe void Multiply(Vector<double>[] x, Vector<double>[] product)
    {
        if (x.Length < columns || product.Length < rows) throw new ArgumentException("The buffers do not fit the matrix.");
        fixed (double* start = panels)
        fixed (Vector<double>* input = x, output = product)
        {
            double* a = start;
            Vector<double>* end = input + columns;
            for (Vector<double>* target = output, last = output + rows; target < last; target += Panel)
            {
                Vector<double> s0 = default, s1 = default, s2 = default, s3 = default;
                for (Vector<double>* source = input; source < end; source++, a += Panel)
                {
                    Vector<double> value = *source;
                    s0 = Simd.MultiplyAdd(new(a[0]), value, s0);
                    s1 = Simd.MultiplyAdd(new(a[1]), value, s1);
                    s2 = Simd.MultiplyAdd(new(a[2]), value, s2);
                    s3 = Simd.MultiplyAdd(new(a[3]), value, s3);
                }
                (target[0], target[1], target[2], target[3]) = (s0, s1, s2, s3);
            }
        }
    }

    private static int Padded(int rows) => (rows + Panel - 1) / Panel * Panel;
}
