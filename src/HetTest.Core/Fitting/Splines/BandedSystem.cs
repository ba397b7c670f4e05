using System.Runtime.CompilerServices;
using HetTest.Core.Numerics;

namespace HetTest.Core.Fitting.Splines;

/// <summary>A cubic spline's normal equations, with three entries on either side of the diagonal, by L D L′.</summary>
internal sealed class BandedSystem(int capacity)
{
    private const int Width = Cubic.Order;
    private const double SmallestPivotShare = 1e-9;
    private const double SmallestPivot = 1e-40;

    // Each row holds its diagonal, or 1 / D once factored, and then the entries to the left of that.
    private readonly double[] band = new double[capacity * Width];
    private int size;

    public void Clear(int order)
    {
        size = order;
        band.AsSpan().Clear();
    }

    [MethodImpl(Simd.Inline)]
    public void Add(int row, int column, double value) => band[row * Width + row - column] += value;

    /// <summary>False if the matrix is not safely positive definite.</summary>
    [MethodImpl(Simd.Hot)]
    public bool TryFactor()
    {
        for (int i = 0; i < size; i++)
        {
            int reach = Math.Min(i, Width - 1);
            int row = i * Width;
            for (int d = reach - 1; d > 0; d--)
            {
                int earlier = (i - d) * Width;
                for (int far = reach; far > d; far--) band[row + d] -= band[row + far] * band[earlier + far - d];
            }
            double pivot = band[row];
            for (int d = 1; d <= reach; d++)
            {
                double factor = band[row + d] * band[(i - d) * Width];
                pivot -= factor * band[row + d];
                band[row + d] = factor;
            }
            if (!(pivot > SmallestPivotShare * band[row] && pivot > SmallestPivot)) return false;
            band[row] = 1 / pivot;
        }
        return true;
    }

    /// <summary>In place, once factored.</summary>
    [MethodImpl(Simd.Hot)]
    public void Solve(double[] vector)
    {
        for (int i = 1; i < size; i++)
        {
            for (int d = Math.Min(i, Width - 1); d > 0; d--) vector[i] -= band[i * Width + d] * vector[i - d];
        }
        for (int i = size - 1; i >= 0; i--)
        {
            double value = vector[i] * band[i * Width];
            int reach = Math.Min(size - 1 - i, Width - 1);
            for (int d = reach; d > 0; d--) value -= band[(i + d) * Width + d] * vector[i + d];
            vector[i] = value;
        }
    }
}
