using System.Runtime.CompilerServices;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;
using HetTest.Core.Sampling;

namespace HetTest.Core.Methods;

/// <summary>The order of the rows for the ordered tests: a stable sort, by number.</summary>
internal sealed class RowOrder
{
    // Each run of tied keys starts at one of these places, and ends at the next.
    private readonly List<int> tieStarts = [0];

    /// <param name="keys">It is sorted in place.</param>
    /// <param name="resolution">Keys no further apart than this are ties.</param>
    private RowOrder(double[] keys, string keyName, double resolution = 0)
    {
        KeyName = keyName;
        Rows = [.. Enumerable.Range(0, keys.Length)];
        Array.Sort(keys, Rows);
        for (int start = 0; start < keys.Length; start = tieStarts[^1])
        {
            int end = Sorting.EndOfTies(keys, start, resolution);
            Array.Sort(Rows, start, end - start);
            tieStarts.Add(end);
        }
    }

    /// <summary>The row at each place.</summary>
    public int[] Rows { get; }

    /// <summary>What the rows are ordered by, for a message.</summary>
    public string KeyName { get; }

    public int DistinctCount => tieStarts.Count - 1;

    /// <summary>By -OrderBy; or else by the only variance predictor; or else by the fitted values.</summary>
    public static RowOrder Of(Design design)
    {
        RowOrder order = Choose(design);
        if (order.DistinctCount > 1) return order;
        throw new HetTestException(
            ErrorId.ConstantPredictor,
            $"The rows cannot be ordered, because {order.KeyName} is constant. Choose another column with -OrderBy.");
    }

    public static RowOrder ByFittedValues(Design design)
    {
        double[] fitted = design.FittedValues();
        return new(fitted, "the fitted value", Basis.Rounding * Vectors.MaxAbs(fitted));
    }

    /// <summary>By -OrderBy; null without it, when a series is taken in the order in which its rows came.</summary>
    public static RowOrder? IfGiven(Design design) => design.Frame.Data.Request.OrderBy is null ? null : Of(design);

    /// <summary>Each row's rank, from 1. Ties share their mean rank.</summary>
    public double[] MeanRanks()
    {
        double[] ranks = new double[Rows.Length];
        for (int run = 0; run < DistinctCount; run++)
        {
            int start = tieStarts[run];
            int end = tieStarts[run + 1];
            for (int place = start; place < end; place++) ranks[Rows[place]] = (start + 1 + end) / 2.0;
        }
        return ranks;
    }

    /// <summary>For a test in which every row's place counts: a note if any keys are tied.</summary>
    public Notice[] NoteTies() => DistinctCount < Rows.Length ? [TiesMatter()] : [];

    /// <summary>For a test that splits the rows before these places: a note if tied keys lie on both sides.</summary>
    public Notice[] NoteTiesAt(params int[] splits) => splits.Any(DividesTies) ? [TiesMatter()] : [];

    private static RowOrder Choose(Design design)
    {
        Frame frame = design.Frame;
        if (frame.OrderValues() is { } keys) return new(keys, Wording.Quote(frame.Data.Request.OrderBy!));
        if (design.Z.Length > 1 || design.UsesFittedValues) return ByFittedValues(design);
        ModelColumn predictor = design.VarianceColumns[1];
        return new(predictor.Values(), Wording.Quote(predictor.Name));
    }

    private bool DividesTies(int split) => split < Rows.Length && tieStarts.BinarySearch(split) < 0;

    private Notice TiesMatter() => new(
        $"Ties in {KeyName} straddle the split or share a rank, " +
        "so the result depends on the order of the rows in the data.");
}

/// <summary>Ranks one value per row, again and again, without allocating. It serves one thread.</summary>
internal sealed class Ranker(int count)
{
    private readonly double[] sorted = new double[count];
    private readonly int[] places = new int[count];

    /// <summary>The ranker of the thread that works on this sample.</summary>
    public static Ranker For(Sample sample) =>
        sample.Block.Workspace(typeof(Ranker), static block => new Ranker(block.Design.N));

    /// <summary>Replaces the values by their ranks from 1; ties share their mean rank. False if all are tied.</summary>
    /// <param name="resolution">Values that differ by no more were equal before rounding, and are ties.</param>
    [MethodImpl(Simd.Hot)]
    public bool TryRank(Span<double> values, double resolution)
    {
        values.CopyTo(sorted);
        for (int i = 0; i < count; i++) places[i] = i;
        Array.Sort(sorted, places);
        for (int start = 0; start < count;)
        {
            int end = Sorting.EndOfTies(sorted, start, resolution);
            if (end - start == count) return false;
            double meanRank = (start + 1 + end) / 2.0;
            for (int i = start; i < end; i++) values[places[i]] = meanRank;
            start = end;
        }
        return true;
    }
}
