using System.Runtime.CompilerServices;
using HetTest.Core.Numerics;

namespace HetTest.Core.Fitting.Sandwiches;

/// <summary>
/// The sum of v v′ over any number of vectors, in constant memory. It is kept as a triangular factor, renewed by
/// Householder reflections, so that a direction with little variance keeps its digits beside one with much.
/// </summary>
/// <param name="expectedCount">Only spares a few vectors a large buffer.</param>
internal sealed class OuterProducts(int size, int expectedCount, Workload workload)
{
    private const int MostWaiting = 512;

    // The inverse of anything less could overflow.
    private const double Negligible = 1e-290;

    private readonly double[][] lower = Vectors.Columns(size, size);
    private readonly double[][] waiting = Vectors.Columns(size, Math.Min(MostWaiting, expectedCount));
    private int waitingCount;

    [MethodImpl(Simd.Hot)]
    public void Add(double[] vector)
    {
        if (size == 0) return;
        for (int j = 0; j < size; j++) waiting[j][waitingCount] = vector[j];
        waitingCount++;
        if (waitingCount == waiting[0].Length) Absorb();
    }

    /// <summary>The rows of the lower triangular L whose L L′ is the sum so far. They are not a copy.</summary>
    public double[][] Factor()
    {
        Absorb();
        return lower;
    }

    public void Clear()
    {
        foreach (double[] row in lower) row.AsSpan().Clear();
        waitingCount = 0;
    }

    [MethodImpl(Simd.Hot)]
    private void Absorb()
    {
        workload.ThrowIfCancelled();
        for (int j = 0; j < size; j++)
        {
            ReadOnlySpan<double> tail = waiting[j].AsSpan(0, waitingCount);
            double squares = Vectors.Dot(tail, tail);
            if (squares < Negligible) continue;
            double diagonal = lower[j][j];
            double length = Math.Sqrt(diagonal * diagonal + squares);
            double head = diagonal + length;
            double inverse = 1 / (length * head);
            for (int later = j + 1; later < size; later++)
            {
                // The reflection would leave the diagonal negative, so the signs of its column are turned.
                double step = (head * lower[later][j] + Vectors.Dot(tail, waiting[later])) * inverse;
                if (step != 0) Vectors.AddScaled(waiting[later].AsSpan(0, waitingCount), -step, tail);
                lower[later][j] = step * head - lower[later][j];
            }
            lower[j][j] = length;
        }
        waitingCount = 0;
    }
}
