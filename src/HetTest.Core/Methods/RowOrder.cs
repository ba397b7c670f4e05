using HetTest.Core.Modelling;
using HetTest.Core.Numerics;

namespace HetTest.Core.Methods;

/// <summary>The order of the rows for the ordered tests: a stable sort, by number.</summary>
internal sealed class RowOrder
{
    private readonly int[] ranks;
    private readonly string keyName;

    /// <param name="resolution">Keys no further apart than this are ties.</param>
    private RowOrder(double[] key, string keyName, double resolution = 0)
    {
        this.keyName = keyName;
        int[] rows = [.. Enumerable.Range(0, key.Length)];
        Array.Sort(key, rows);
        ranks = new int[key.Length];
        for (int start = 0, end = 1; end <= key.Length; end++)
        {
            if (end < key.Length && key[end] - key[end - 1] <= resolution) continue;
            Array.Sort(rows, start, end - start);
            ranks.AsSpan(start, end - start).Fill(start);
            start = end;
            DistinctCount++;
        }
        Rows = rows;
    }

    public int[] Rows { get; }

    public int DistinctCount { get; }

    /// <summary>By -OrderBy; or else by the only variance predictor; or else by the fitted values.</summary>
    public static RowOrder Of(Design design)
    {
        if (design.Frame.Data.Request.OrderBy is { } column) return new(design.Frame.Numbers(column), Wording.Quote(column));
        if (design.Z.Length == 1 && !design.UsesFittedValues) return new(design.VarianceColumns[1].Values(), Wording.Quote(design.VarianceColumns[1].Name));
        return ByFittedValues(design);
    }

    public static RowOrder ByFittedValues(Design design)
    {
        double[] fitted = design.FittedValues();
        return new(fitted, "the fitted value", Basis.Rounding * Vectors.MaxAbs(fitted));
    }

    /// <summary>A note if rows with the same key lie on both sides of any of these places, and so the data's own order matters.</summary>
    public Notice[] NoteTiesAt(IEnumerable<int> places)
    {
        if (DistinctCount == 1) throw new HetTestException(ErrorId.ConstantPredictor, $"The rows cannot be ordered, because {keyName} is constant. Choose another column with -OrderBy.");
        return places.Any(place => place > 0 && place < ranks.Length && ranks[place] < place)
            ? [new Remark($"Ties in {keyName} straddle the split or share a rank, so the result depends on the order of the rows in the data.")]
            : [];
    }
}
