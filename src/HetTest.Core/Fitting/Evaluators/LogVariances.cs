using System.Runtime.CompilerServices;
using HetTest.Core.Numerics;

namespace HetTest.Core.Fitting.Evaluators;

/// <summary>A summary of the rows' log variances at one point.</summary>
/// <param name="HeaviestRow">The row with the lowest.</param>
internal readonly record struct LogVariances(double Sum, double Lowest, double Highest, int HeaviestRow)
{
    public static LogVariances None => new(0, double.PositiveInfinity, double.NegativeInfinity, 0);

    public double Spread => Highest - Lowest;

    /// <summary>With further rows, of which the first is row <paramref name="start"/>.</summary>
    [MethodImpl(Simd.Hot)]
    public LogVariances With(ReadOnlySpan<double> values, int start)
    {
        (double sum, double lowest, double highest, int heaviestRow) = this;
        for (int i = 0; i < values.Length; i++)
        {
            double value = values[i];
            sum += value;
            if (value > highest) highest = value;
            if (value < lowest)
            {
                lowest = value;
                heaviestRow = start + i;
            }
        }
        return new(sum, lowest, highest, heaviestRow);
    }

    public LogVariances With(LogVariances other)
    {
        LogVariances lower = other.Lowest < Lowest ? other : this;
        return lower with { Sum = Sum + other.Sum, Highest = Math.Max(Highest, other.Highest) };
    }
}
