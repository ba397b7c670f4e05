using HetTest.Core.Modelling;
using HetTest.Core.Sampling;

namespace HetTest.Core.Methods.Mending;

/// <summary>The rows on which shapes are sought: all of a small design, and a random part of a large one.</summary>
internal sealed class RowSubset
{
    private const int AlwaysWhole = 20_000;

    // The part grows with the data, so that what it misses stays too small for all the rows to show.
    private const int OneIn = 50;

    private readonly int[]? rows;

    public RowSubset(int n)
    {
        Count = n <= AlwaysWhole ? n : Math.Max(AlwaysWhole, n / OneIn);
        if (Count == n) return;

        // One row from each stretch, which no period in the data can match.
        RandomStream random = new(seed: 0, replicate: 0);
        rows = new int[Count];
        for (int i = 0; i < Count; i++)
        {
            int start = (int)((long)n * i / Count);
            int end = (int)((long)n * (i + 1) / Count);
            rows[i] = start + random.Below(end - start);
        }
    }

    public int Count { get; }

    public bool IsWhole => rows is null;

    /// <summary>The array itself, if the subset is whole.</summary>
    public T[] Of<T>(T[] values)
    {
        if (rows is null) return values;
        T[] part = new T[rows.Length];
        for (int i = 0; i < part.Length; i++) part[i] = values[rows[i]];
        return part;
    }

    /// <summary>A fresh array.</summary>
    public double[] Of(ModelColumn column) =>
        rows is not null && column.ValuesAt is { } valuesAt ? valuesAt(rows) : Of(column.Values());

    /// <summary>Orthonormal columns with the same span as these have on the subset.</summary>
    public double[][] BasisOf(double[][] orthonormal) =>
        IsWhole ? orthonormal : Orthonormal.Of(orthonormal.Select(Of));
}
