using System.Runtime.CompilerServices;

namespace HetTest.Core.Numerics;

internal static class Sorting
{
    // From so many keys on, a radix sort beats the library's.
    private const int ManyKeys = 2000;
    private const int DigitBits = 11;

    /// <summary>The indexes of the keys, from the least key to the greatest. Ties keep their order.</summary>
    [MethodImpl(Simd.Hot)]
    public static int[] Order(ReadOnlySpan<double> keys)
    {
        int[] order = new int[keys.Length];
        for (int i = 0; i < order.Length; i++) order[i] = i;
        if (keys.Length >= ManyKeys) return RadixSort(keys, order);

        double[] sorted = keys.ToArray();
        Array.Sort(sorted, order);

        int startOfTies = 0;
        for (int end = 1; end <= sorted.Length; end++)
        {
            if (end < sorted.Length && sorted[end].Equals(sorted[startOfTies])) continue;
            if (end - startOfTies > 1) Array.Sort(order, startOfTies, end - startOfTies);
            startOfTies = end;
        }
        return order;
    }

    public static double[] Sorted(ReadOnlySpan<double> values)
    {
        double[] sorted = values.ToArray();
        Array.Sort(sorted);
        return sorted;
    }

    /// <summary>Each value once, from the least to the greatest.</summary>
    [MethodImpl(Simd.Hot)]
    public static double[] Distinct(ReadOnlySpan<double> values)
    {
        double[] sorted = Sorted(values);
        int count = 0;
        foreach (double value in sorted)
        {
            if (count == 0 || value != sorted[count - 1]) sorted[count++] = value;
        }
        Array.Resize(ref sorted, count);
        return sorted;
    }

    /// <summary>Between neighbours among sorted values; 0 if there is only one.</summary>
    public static double LeastGap(double[] sorted) =>
        sorted.Zip(sorted.Skip(1), (low, high) => high - low).DefaultIfEmpty().Min();

    /// <summary>
    /// Some places among all, one from each stretch. They lie at multiples of the golden ratio, which fit no period.
    /// </summary>
    public static int[] Scattered(int all, int some)
    {
        const double GoldenRatio = 0.6180339887498949;
        int Start(int i) => (int)((long)all * i / some);
        int Place(int i) => Start(i) + (int)((0.5 + i * GoldenRatio) % 1 * (Start(i + 1) - Start(i)));
        return [.. Enumerable.Range(0, some).Select(Place)];
    }

    /// <summary>A quantile of sorted values, by linear interpolation (R's type 7).</summary>
    public static double Quantile(ReadOnlySpan<double> sorted, double probability)
    {
        double place = (sorted.Length - 1) * probability;
        int below = Math.Min((int)place, sorted.Length - 2);
        return sorted[below] + (place - below) * (sorted[below + 1] - sorted[below]);
    }

    /// <summary>The number of sorted values below <paramref name="bound"/>.</summary>
    public static int CountBelow(ReadOnlySpan<double> sorted, double bound)
    {
        int low = 0;
        int high = sorted.Length;
        while (low < high)
        {
            int middle = low + (high - low) / 2;
            if (sorted[middle] < bound) low = middle + 1;
            else high = middle;
        }
        return low;
    }

    /// <summary>The first place after <paramref name="start"/> whose value is not tied with the one before.</summary>
    [MethodImpl(Simd.Inline)]
    public static int EndOfTies(double[] sorted, int start, double resolution)
    {
        int end = start + 1;
        while (end < sorted.Length && sorted[end] - sorted[end - 1] <= resolution) end++;
        return end;
    }

    /// <summary>A stable counting sort by each digit of the keys' bits, from the last to the first.</summary>
    [MethodImpl(Simd.Hot)]
    private static int[] RadixSort(ReadOnlySpan<double> keys, int[] order)
    {
        int[] next = new int[order.Length];
        for (int shift = 0; shift < 64; shift += DigitBits)
        {
            int[] starts = new int[(1 << DigitBits) + 1];
            foreach (double key in keys) starts[Digit(key, shift) + 1]++;
            for (int digit = 1; digit < starts.Length; digit++) starts[digit] += starts[digit - 1];
            foreach (int index in order) next[starts[Digit(keys[index], shift)]++] = index;
            (order, next) = (next, order);
        }
        return order;
    }

    /// <summary>Of bits that rise with the key, and are the same for 0 and −0.</summary>
    [MethodImpl(Simd.Inline)]
    private static int Digit(double key, int shift)
    {
        long bits = key == 0 ? 0 : BitConverter.DoubleToInt64Bits(key);
        return (int)((ulong)(bits ^ (bits >> 63 | long.MinValue)) >> shift) & ((1 << DigitBits) - 1);
    }
}
