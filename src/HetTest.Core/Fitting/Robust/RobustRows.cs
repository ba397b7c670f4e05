using HetTest.Core.Modelling;
using HetTest.Core.Modelling.Formulas;
using HetTest.Core.Numerics;

namespace HetTest.Core.Fitting.Robust;

/// <summary>A response as a robust fit takes it. Its values and steps are in multiples of <see cref="Unit"/>.</summary>
internal sealed class RobustRows
{
    // A value beyond this is a gross error either way, and its square must not overflow.
    private const double Largest = 1e15;

    // Tukey's fences, far enough out that they cut nothing but wild values.
    private const double Fence = 5;

    public RobustRows(Frame frame, Formula formula)
    {
        Variable? weight = frame.Data.Model.Weight;
        Values = frame.Numbers(formula.Response!);
        Steps = StepsOf(formula.Response!, frame, Values);
        Offset = frame.Offset(formula);
        if (Offset is not null) Vectors.AddScaled(Values, -1, Offset);
        RootWeights = weight is null ? null : Array.ConvertAll(frame.PositiveNumbers(weight, "-Weight"), Math.Sqrt);

        double[] sorted = Sorting.Sorted(Values);
        double low = Sorting.Quantile(sorted, 0.1);
        double high = Sorting.Quantile(sorted, 0.9);
        double width = high > low ? high - low : sorted[^1] - sorted[0];
        Unit = Vectors.Rescale([width]);
        Fences = ((low - Fence * width) / Unit, (high + Fence * width) / Unit);
        if (Offset is not null) Vectors.Scale(Offset, 1 / Unit);

        for (int i = 0; i < Count; i++)
        {
            Values[i] = Math.Max(-Largest, Math.Min(Largest, Values[i] / Unit));
            Steps[i] = Math.Max(Math.Min(Steps[i] / Unit, 1), Basis.Rounding * (1 + Math.Abs(high / Unit)));
        }
    }

    public int Count => Values.Length;

    /// <summary>A power of two near the spread of the values.</summary>
    public double Unit { get; }

    /// <summary>Less any offset.</summary>
    public double[] Values { get; }

    public double[]? Offset { get; }

    /// <summary>How finely each value was recorded. It keeps ties from passing for a variance of zero.</summary>
    public double[] Steps { get; }

    public double[]? RootWeights { get; }

    /// <summary>The bounds within which values are held for a first fit.</summary>
    public (double Low, double High) Fences { get; }

    /// <summary>What the smallest step in its first column does to the response, which may be a calculation.</summary>
    private static double[] StepsOf(Variable response, Frame frame, double[] values)
    {
        if (response.NumericColumns is not [var column, ..]) return Vectors.Filled(values.Length, 1);

        double step = Sorting.LeastGap(Sorting.Distinct(frame.Numbers(column)));
        double[] moved = response.Expression.Evaluate(new Shifted(frame, column, step));
        for (int i = 0; i < moved.Length; i++) moved[i] = double.IsNaN(moved[i]) ? 0 : Math.Abs(moved[i] - values[i]);
        return moved;
    }

    private sealed class Shifted(Frame frame, string shifted, double step) : IColumnValues
    {
        public int Count => frame.Count;

        public double[] Numbers(string column) =>
            column == shifted ? Array.ConvertAll(frame.Numbers(column), value => value + step) : frame.Numbers(column);

        public double[] Indicator(string column, string level) => frame.Indicator(column, level);

        public ColumnMaker MakerOf(Transform transform) => frame.MakerOf(transform);
    }
}
