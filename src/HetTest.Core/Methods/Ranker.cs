using System.Runtime.CompilerServices;
using HetTest.Core.Numerics;
using HetTest.Core.Sampling;

namespace HetTest.Core.Methods;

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
            int end = EndOfTies(sorted, start, resolution);
            if (end - start == count) return false;
            double meanRank = (start + 1 + end) / 2.0;
            for (int i = start; i < end; i++) values[places[i]] = meanRank;
            start = end;
        }
        return true;
    }

    /// <summary>The first place after <paramref name="start"/> whose value is not tied with the one before.</summary>
    [MethodImpl(Simd.Inline)]
    public static int EndOfTies(double[] sorted, int start, double resolution)
    {
        int end = start + 1;
        while (end < sorted.Length && sorted[end] - sorted[end - 1] <= resolution) end++;
        return end;
    }
}
