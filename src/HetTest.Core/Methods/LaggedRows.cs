using HetTest.Core.Modelling;
using HetTest.Core.Numerics;

namespace HetTest.Core.Methods;

/// <summary>The places in a series that reach all their lags without crossing a gap.</summary>
internal sealed class LaggedRows
{
    // The unbroken stretches of places that count.
    private readonly (int Start, int Length)[] runs;

    /// <param name="gaps">The places before which the series is broken, in order.</param>
    public LaggedRows(int length, int lag, int[] gaps)
    {
        int[] edges = [0, .. gaps, length];
        var stretches = edges.Zip(edges.Skip(1), (start, end) => (Start: start + lag, Length: end - start - lag));
        runs = [.. stretches.Where(run => run.Length > 0)];
        Count = runs.Sum(run => run.Length);
    }

    /// <summary>The number of places that count.</summary>
    public int Count { get; }

    /// <summary>Σ x[t − a], over the places t that count.</summary>
    public double Sum(ReadOnlySpan<double> x, int a)
    {
        double sum = 0;
        foreach ((int start, int length) in runs) sum += Vectors.Sum(x.Slice(start - a, length));
        return sum;
    }

    /// <summary>Σ x[t − a] x[t − b], over the places t that count.</summary>
    public double Dot(ReadOnlySpan<double> x, int a, int b)
    {
        double sum = 0;
        foreach ((int start, int length) in runs) sum += Vectors.Dot(x.Slice(start - a, length), x.Slice(start - b));
        return sum;
    }

    /// <summary>The places before which a dropped row belongs, in order; and how many such rows have no key.</summary>
    public static (int[] Gaps, int UnplacedCount) FindGaps(Frame frame, int[] rows)
    {
        IReadOnlyList<int> dropped = frame.DroppedRows;
        if (dropped.Count == 0) return ([], 0);
        double[] keys = frame.OrderValues() ?? new double[rows.Length];
        double[] droppedKeys = frame.DroppedOrderValues() ?? new double[dropped.Count];

        // The sort is stable, so the source row decides between equal keys.
        (double Key, int Row)[] kept = Array.ConvertAll(rows, row => (keys[row], frame.SourceRow(row)));
        int[] placed = [.. Enumerable.Range(0, dropped.Count).Where(i => !double.IsNaN(droppedKeys[i]))];
        int PlaceAmongKept(int i) => ~Array.BinarySearch(kept, (droppedKeys[i], dropped[i]));
        SortedSet<int> gaps = [.. placed.Select(PlaceAmongKept)];
        return ([.. gaps], dropped.Count - placed.Length);
    }
}
