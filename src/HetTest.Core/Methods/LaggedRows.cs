using HetTest.Core.Modelling;
using HetTest.Core.Numerics;

namespace HetTest.Core.Methods;

/// <summary>
/// A group's rows as a series in time, in row order or by -OrderBy. A dropped row leaves a gap, and only the rows
/// that reach all their lags without crossing one count.
/// </summary>
internal sealed class LaggedRows
{
    // The unbroken stretches of places that count.
    private readonly (int Start, int Length)[] runs;

    public LaggedRows(Design design, int lag)
    {
        Frame frame = design.Frame;
        RowOrder? order = frame.Data.Request.OrderBy is null ? null : RowOrder.Of(design);
        Rows = order?.Rows ?? [.. Enumerable.Range(0, design.N)];

        (int[] gaps, int unplacedCount) = FindGaps(frame, Rows);
        int[] edges = [0, .. gaps, design.N];
        var stretches = edges.Zip(edges.Skip(1), (start, end) => (Start: start + lag, Length: end - start - lag));
        runs = [.. stretches.Where(run => run.Length > 0)];
        Count = runs.Sum(run => run.Length);

        int lostCount = design.N - lag - Count;
        Notes = [.. order?.NoteTies() ?? [], .. NoteGaps(lostCount, unplacedCount)];
    }

    /// <summary>The row at each place. The values that the methods below take are in this order.</summary>
    public int[] Rows { get; }

    /// <summary>The number of rows that count.</summary>
    public int Count { get; }

    public IReadOnlyList<Notice> Notes { get; }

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
    private static (int[] Gaps, int UnplacedCount) FindGaps(Frame frame, int[] rows)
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

    private IEnumerable<Notice> NoteGaps(int lostCount, int unplacedCount)
    {
        if (lostCount > 0)
        {
            yield return new Remark(
                $"No lag is taken across a dropped row, so the test rests on {Wording.Count(Count, "row")} " +
                $"in place of {Wording.Count(Count + lostCount)}.");
        }
        if (unplacedCount > 0)
        {
            yield return new Remark(
                $"-OrderBy is missing in {Wording.Count(unplacedCount, "dropped row")}, so rows that are taken as " +
                "neighbours may not be. Fill in those cells.");
        }
    }
}
