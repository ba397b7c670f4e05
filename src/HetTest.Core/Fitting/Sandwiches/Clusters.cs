using System.Runtime.CompilerServices;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;

namespace HetTest.Core.Fitting.Sandwiches;

/// <summary>The rows of a frame, cluster by cluster. Without -Cluster, each row is a cluster of its own.</summary>
internal sealed class Clusters
{
    private readonly int[] rows;
    private readonly int[] starts;

    [MethodImpl(Simd.Hot)]
    public Clusters(Frame frame)
    {
        int[] codes = frame.ClusterCodes() ?? [.. Enumerable.Range(0, frame.Count)];
        Count = codes.Max() + 1;
        starts = new int[Count + 1];
        foreach (int code in codes) starts[code + 1]++;
        for (int cluster = 0; cluster < Count; cluster++) starts[cluster + 1] += starts[cluster];

        rows = new int[codes.Length];
        int[] next = (int[])starts.Clone();
        for (int row = 0; row < codes.Length; row++)
        {
            int cluster = codes[row];
            rows[next[cluster]] = row;
            next[cluster]++;
        }
    }

    public int Count { get; }

    public ReadOnlySpan<int> this[int cluster] => rows.AsSpan(starts[cluster], starts[cluster + 1] - starts[cluster]);
}
