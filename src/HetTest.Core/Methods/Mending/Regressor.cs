using System.Runtime.CompilerServices;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;
using MathNet.Numerics.Statistics;

namespace HetTest.Core.Methods.Mending;

/// <summary>A column on the subset of rows, shifted and scaled so that its origin and units do not matter.</summary>
internal sealed class Regressor
{
    /// <summary>Values closer than this are ties that rounding has parted.</summary>
    public const double Tie = 1e-9;

    // How far beyond an end a logarithm starts, as a share of that end's distance from the median.
    private const double LogOffset = 0.15;

    private const double ResemblingCorrelation = 0.97;

    // A step is even within this multiple of the least one, and a series has this share of even steps.
    private const double EvenStep = 1.001;
    private const double EvenShare = 0.7;

    private readonly ModelColumn column;
    private readonly double centre;
    private readonly double unit;
    private readonly double[] sorted;
    private readonly int[] rowsInOrder;

    public Regressor(ModelColumn column, RowSubset subset)
    {
        this.column = column;
        Values = subset.Of(column);
        sorted = [.. Values];
        rowsInOrder = new int[sorted.Length];
        for (int row = 0; row < rowsInOrder.Length; row++) rowsInOrder[row] = row;
        Array.Sort(sorted, rowsInOrder);
        centre = Quantile(0.5);
        unit = sorted[^1] > sorted[0] ? sorted[^1] - sorted[0] : 1;
        Standardize(Values);
        Standardize(sorted);
        DistinctCount = CountDistinct(sorted);
    }

    public bool IsFittedValue => column.Name == ModelColumn.FittedName;

    public string Name => IsFittedValue ? $"the {column.Name}" : column.Name;

    /// <summary>With a median of 0 and a range of 1.</summary>
    public double[] Values { get; }

    public int DistinctCount { get; }

    /// <summary>See <see cref="RankOf"/>.</summary>
    public double[] Ranks => field ??= FindRanks();

    public IReadOnlyList<int> RowsInOrder => rowsInOrder;

    /// <summary>Measured from a little beyond one end of the values, and signed so that it rises with them.</summary>
    [MethodImpl(Simd.Inline)]
    public static double LogDistance(double value, double end) =>
        -Math.Sign(end) * Math.Log(Math.Max(0, 1 - value / end) + LogOffset);

    public bool IsOf(ModelColumn other) => ReferenceEquals(column.Values, other.Values);

    public double Quantile(double probability) => Sorting.Quantile(sorted, probability);

    /// <summary>From −½ below the least value to ½ above the greatest. Ties share their mean.</summary>
    [MethodImpl(Simd.Hot)]
    public double RankOf(double value)
    {
        int below = Sorting.CountBelow(sorted, value - Tie);
        int upTo = DistinctCount == sorted.Length ? below + 1 : Sorting.CountBelow(sorted, value + Tie);
        return MiddleRank(below, upTo);
    }

    /// <summary>As <see cref="Values"/>, but a fresh array for all the rows.</summary>
    public double[] OnAllRows()
    {
        double[] values = column.Values();
        Standardize(values);
        return values;
    }

    public bool Resembles(Regressor other) =>
        Math.Abs(Correlation.Pearson(Values, other.Values)) > ResemblingCorrelation;

    /// <summary>Whether most neighbours are the same step apart, as they are in a series with some gaps.</summary>
    [MethodImpl(Simd.Hot)]
    public bool IsEvenlySpaced()
    {
        double least = double.PositiveInfinity;
        for (int i = 1; i < sorted.Length; i++) least = Math.Min(least, sorted[i] - sorted[i - 1]);
        int even = 0;
        for (int i = 1; i < sorted.Length; i++) even += sorted[i] - sorted[i - 1] < EvenStep * least ? 1 : 0;
        return even > EvenShare * (sorted.Length - 1);
    }

    [MethodImpl(Simd.Hot)]
    private static int CountDistinct(double[] sorted)
    {
        int count = 1;
        for (int i = 1; i < sorted.Length; i++) count += sorted[i] - sorted[i - 1] > Tie ? 1 : 0;
        return count;
    }

    [MethodImpl(Simd.Hot)]
    private double[] FindRanks()
    {
        double[] ranks = new double[sorted.Length];
        int start = 0;
        while (start < sorted.Length)
        {
            int end = Ranker.EndOfTies(sorted, start, Tie);
            for (int place = start; place < end; place++) ranks[rowsInOrder[place]] = MiddleRank(start, end);
            start = end;
        }
        return ranks;
    }

    private double MiddleRank(int start, int end) => (start + end) / (2.0 * sorted.Length) - 0.5;

    [MethodImpl(Simd.Hot)]
    private void Standardize(double[] values)
    {
        for (int i = 0; i < values.Length; i++) values[i] = (values[i] - centre) / unit;
    }
}
