using HetTest.Core.Modelling;
using HetTest.Core.Numerics;
using HetTest.Core.Sampling;

namespace HetTest.Core.Methods;

/// <summary>
/// Engle (1982): (n − lag) R² of e² on its last values, in row order or by -OrderBy; χ² on the lag. As in other
/// programs, the rows on either side of a dropped one are joined. That raises no false alarm but can hide a change,
/// so a warning gives the p-value without those lags.
/// </summary>
internal sealed class Arch : PreparedTest
{
    // A share of the sum of squares below this is the rounding of its centring.
    private const double LeastVariation = 1e-12;

    private readonly int[] rows;
    private readonly LaggedRows joined;
    private readonly int lag;

    public Arch(Design design, MethodOptions options)
    {
        lag = options.Lag;
        design.RequireRows(2 * lag + 2, $"Arch with -Lag {lag}");
        RowOrder? order = RowOrder.IfGiven(design);
        rows = order?.Rows ?? [.. Enumerable.Range(0, design.N)];
        joined = new(design.N, lag, gaps: []);
        Null = new ChiSquaredDistribution(lag);
        Notes = [.. order?.NoteTies() ?? []];
    }

    public override double Evaluate(Sample sample) => StatisticOver(joined, sample);

    public override Reading Describe(Sample observed, double statistic) =>
        base.Describe(observed, statistic) with { Warnings = [.. DescribeGaps(observed)] };

    private IEnumerable<Notice> DescribeGaps(Sample observed)
    {
        (int[] gaps, int unplacedCount) = LaggedRows.FindGaps(observed.Block.Design.Frame, rows);
        LaggedRows unbroken = new(observed.N, lag, gaps);
        if (unbroken.Count < joined.Count)
        {
            double statistic = unbroken.Count >= lag + 2 ? StatisticOver(unbroken, observed) : double.NaN;
            string withoutThem = double.IsNaN(statistic)
                ? "Too few true neighbours are left to test alone."
                : FormattableString.Invariant($"On true neighbours alone, p = {Null!.UpperTail(statistic):G3}.");
            yield return new Notice(
                "Arch takes the rows on either side of a dropped row as neighbours, which can hide a change. That " +
                $"affects {Wording.Count(joined.Count - unbroken.Count)} of its {Wording.Count(joined.Count)} rows. " +
                $"{withoutThem} Fill in the missing cells if you can; -Verbose tells which.");
        }
        if (unplacedCount > 0)
        {
            yield return new Notice(
                $"-OrderBy is missing in {Wording.Count(unplacedCount, "dropped row")}, so rows that are taken as " +
                "neighbours may not be. Fill in those cells.");
        }
    }

    private double StatisticOver(LaggedRows series, Sample sample)
    {
        using RowBuffer buffer = new(sample.N);
        Span<double> u = Squares.Ordered(sample, rows, buffer);
        if (double.IsNaN(Squares.Centre(u, sample))) return double.NaN;

        // The normal equations of lag 0 on lags 1 and up, each taken about its own mean.
        Span<double> sums = stackalloc double[lag + 1];
        Span<double> moments = stackalloc double[lag];
        Span<double> matrix = stackalloc double[Cholesky.PackedLength(lag)];
        for (int a = 0; a <= lag; a++) sums[a] = series.Sum(u, a);
        for (int a = 1; a <= lag; a++)
        {
            moments[a - 1] = CentredProduct(series, u, sums, a, 0);
            for (int b = 1; b <= a; b++) matrix[Cholesky.Index(a - 1, b - 1)] = CentredProduct(series, u, sums, a, b);
        }
        double total = CentredProduct(series, u, sums, 0, 0);
        if (total <= LeastVariation * Vectors.Dot(u, u)) return double.NaN;

        Span<double> slopes = stackalloc double[lag];
        moments.CopyTo(slopes);
        return Cholesky.TrySolve(matrix, slopes) ? series.Count * Vectors.Dot(slopes, moments) / total : double.NaN;
    }

    private static double CentredProduct(LaggedRows series, Span<double> u, Span<double> sums, int a, int b) =>
        series.Dot(u, a, b) - sums[a] * sums[b] / series.Count;
}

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
