using System.Runtime.CompilerServices;
using HetTest.Core.Modelling;
using HetTest.Core.Modelling.Formulas;
using HetTest.Core.Numerics;

namespace HetTest.Core.Search;

/// <summary>A column on a subsample, shifted and scaled so that its origin and units do not matter.</summary>
internal sealed class Regressor
{
    /// <summary>Values closer than this are ties that rounding has parted.</summary>
    public const double Tie = 1e-9;

    // How far beyond an end a logarithm starts, as a share of that end's distance from the median.
    private const double LogOffset = 0.15;

    private readonly Func<double[], double[]> transform;
    private readonly double[] sorted;
    private readonly Subsample rows;

    public Regressor(ModelColumn column, Subsample rows)
    {
        this.rows = rows;
        Column = column;
        double[] values = rows.Of(column);
        Order = Sorting.Order(values);
        sorted = Array.ConvertAll(Order, row => values[row]);
        double centre = Quantile(0.5);
        double unit = sorted[^1] > sorted[0] ? sorted[^1] - sorted[0] : 1;
        transform = raw => Standardize(raw, centre, unit);
        Values = transform(values);
        transform(sorted);
        for (int start = 0; start < sorted.Length; start = Sorting.EndOfTies(sorted, start, Tie)) DistinctCount++;
    }

    private Regressor(Regressor plain, double end)
    {
        rows = plain.rows;
        Column = plain.Column;
        IsLogarithm = true;
        Order = plain.Order;
        DistinctCount = plain.DistinctCount;
        transform = raw => TakeLogarithms(plain.transform(raw), end);
        Values = TakeLogarithms([.. plain.Values], end);
        sorted = Array.ConvertAll(Order, row => Values[row]);
    }

    public ModelColumn Column { get; }

    public bool IsFittedValue => Column.Name == ModelColumn.FittedName;

    public bool IsLogarithm { get; }

    /// <summary>Whether the design's mean has it as it stands.</summary>
    public bool IsInMean { get; init; }

    public string Name => IsFittedValue ? $"the {Column.Name}" : Column.Name;

    /// <summary>With a median of 0 and, unless they are logarithms, a range of 1.</summary>
    public double[] Values { get; }

    /// <summary>The rows, from the least value to the greatest.</summary>
    public int[] Order { get; }

    public int DistinctCount { get; }

    /// <summary>From −½ to ½. Ties share their mean.</summary>
    public double[] Ranks => field ??= FindRanks();

    public double Quantile(double probability) => Sorting.Quantile(sorted, probability);

    /// <summary>The variable whose values it has, if it is not a product or a part of a curve.</summary>
    public Variable? Number =>
        Column.Variables is [var only] && only.Transforms.All(transform => transform.Width == 1) ? only : null;

    /// <summary>Those of the design's mean that it makes alone: itself, or those of a curve.</summary>
    public List<ModelColumn> MeanColumns =>
        [.. rows.Design.MeanColumns.Where(x => rows.NumbersAmong([x]).Contains(Column))];

    /// <summary>For a knot between two values of a <see cref="Number"/>.</summary>
    public Threshold ThresholdAt(double knot)
    {
        double[] raw = rows.Of(Column);
        int place = Sorting.CountBelow(sorted, knot);
        return Threshold.Between(raw[Order[place - 1]], raw[Order[place]], Number!, rows.Design.Frame.Data);
    }

    /// <summary>The <see cref="Values"/> of other rows.</summary>
    public double[] On(Subsample others) => transform(others.Of(Column));

    /// <summary>The logarithm of the distance from a little beyond one end, signed so that it rises.</summary>
    public Regressor LogarithmFrom(double end) => new(this, end);

    [MethodImpl(Simd.Hot)]
    private static double[] Standardize(double[] values, double centre, double unit)
    {
        for (int i = 0; i < values.Length; i++) values[i] = (values[i] - centre) / unit;
        return values;
    }

    [MethodImpl(Simd.Hot)]
    private static double[] TakeLogarithms(double[] values, double end)
    {
        foreach (ref double value in values.AsSpan())
        {
            value = -Math.Sign(end) * Math.Log((Math.Max(0, 1 - value / end) + LogOffset) / (1 + LogOffset));
        }
        return values;
    }

    [MethodImpl(Simd.Hot)]
    private double[] FindRanks()
    {
        double[] ranks = new double[sorted.Length];
        int start = 0;
        while (start < sorted.Length)
        {
            int end = Sorting.EndOfTies(sorted, start, Tie);
            double rank = (start + end) / (2.0 * ranks.Length) - 0.5;
            for (int place = start; place < end; place++) ranks[Order[place]] = rank;
            start = end;
        }
        return ranks;
    }
}
