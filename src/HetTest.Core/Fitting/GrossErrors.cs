using System.Runtime.CompilerServices;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;

namespace HetTest.Core.Fitting;

/// <summary>
/// Values such as 9999999 or 1e15, which lie so far from their column's others that least squares loses its digits to
/// them, or passes through them. No residual shows those, so they are found first, by Dixon's gap.
/// </summary>
internal static class GrossErrors
{
    // They lie this many times as far from the median as any other value, and are at most one value in so many.
    private const double Gap = 100;
    private const int OneIn = 10;

    // The median of so many rows is near enough.
    private const int MedianRows = 1000;

    /// <summary>The indexes of their rows, and the design without those.</summary>
    public static (int[] Rows, Design Others) Find(Design design, Workload? workload = null)
    {
        IEnumerable<ModelColumn> numbers = design.MeanColumns.Where(x => x.IsNumber && !IsCompact(x, design.Frame));
        int[] gross = [.. Among(design.LeastSquares.Response).Union(numbers.SelectMany(x => Among(x.Values())))];
        if (gross.Length == 0) return ([], design);
        try
        {
            int[] kept = [.. Enumerable.Range(0, design.N).Except(gross)];
            Frame frame = design.Frame.Part(kept);
            Design others = new(frame, design.Formula, design.Function, 2, design.UsesFittedValues, workload);

            // A whole level of large values is no typo.
            if (others.K < design.K) return ([], design);
            (int[] more, others) = Find(others, workload);
            return ([.. gross, .. more.Select(row => kept[row])], others);
        }
        catch (HetTestException)
        {
            // The other rows are too few, or fit exactly.
            return ([], design);
        }
    }

    /// <summary>A range of a few times the quartiles' has no such gap. That spares a copy of all the rows.</summary>
    private static bool IsCompact(ModelColumn x, Frame frame)
    {
        if (frame.Count <= MedianRows || x.Variables is not [{ IsPlain: true, Columns: [var column] }]) return false;
        double[] some = Sorting.Sorted(x.ValuesAt!(Sorting.Scattered(frame.Count, MedianRows)));
        (double least, double most) = frame.Range(column);
        return most - least < Gap / 4 * (Sorting.Quantile(some, 0.75) - Sorting.Quantile(some, 0.25));
    }

    /// <summary>The furthest first.</summary>
    [MethodImpl(Simd.Hot)]
    private static IEnumerable<int> Among(double[] values)
    {
        int stride = 1 + values.Length / MedianRows;
        double[] some = new double[values.Length / stride];
        for (int i = 0; i < some.Length; i++) some[i] = values[i * stride];
        Array.Sort(some);
        double median = Sorting.Quantile(some, 0.5);
        (double least, double most) = Vectors.Range(values);

        // The set grows until a gap lies below it.
        double nearest = Math.Max(most - median, median - least);
        for (int known = 0; ;)
        {
            double bound = nearest / Gap;
            int beyond = 0;
            int within = 0;
            foreach (double value in values)
            {
                double distance = Math.Abs(value - median);
                if (distance > bound) (beyond, nearest) = (beyond + 1, Math.Min(nearest, distance));
                else if (distance > 0) within++;
            }
            if (within < OneIn / 2 || beyond > 1 + within / OneIn) return [];
            if (beyond == known) return Furthest(values, median, beyond);
            known = beyond;
        }
    }

    private static IEnumerable<int> Furthest(double[] values, double median, int count) =>
        Enumerable.Range(0, values.Length).OrderByDescending(row => Math.Abs(values[row] - median)).Take(count);
}
