using System.Collections.Concurrent;
using HetTest.Core.Modelling.Formulas;
using HetTest.Core.Numerics;

namespace HetTest.Core.Modelling;

/// <summary>Rows on which a model is computed: those of a group, or a single new one. Every array is fresh.</summary>
internal abstract class ModelRows : IColumnValues
{
    public abstract int Count { get; }

    public abstract double[] Numbers(string column);

    public abstract double[] Indicator(string column, string level);

    public abstract ColumnMaker MakerOf(Transform transform);

    /// <summary>The row's number in the source, counted from 1 below the header.</summary>
    public abstract int SourceRow(int index);

    /// <summary>The values of a variable, all finite.</summary>
    public double[] Numbers(Variable variable)
    {
        double[] values = variable.Expression.Evaluate(this);
        int bad = variable.IsPlain ? -1 : Array.FindIndex(values, value => !double.IsFinite(value));
        if (bad < 0) return values;
        string fault = double.IsNaN(values[bad]) ? "undefined" : "infinite";
        throw new HetTestException(ErrorId.InvalidValue,
            $"{variable.Name} is {fault} in {Describe(variable, bad)}. Remove such rows, or change the term.");
    }

    /// <summary>The sum of a formula's offsets; null if it has none.</summary>
    public double[]? Offset(Formula formula)
    {
        if (formula.Offsets.Count == 0) return null;
        double[] sum = new double[Count];
        foreach (Variable offset in formula.Offsets) Vectors.AddScaled(sum, 1, Numbers(offset));
        return sum;
    }

    public int[] ConditionCodes(Variable condition) => Array.ConvertAll(Numbers(condition), value => (int)value);

    /// <summary>The values of a variable that must be above zero, as <paramref name="parameter"/> demands.</summary>
    public double[] PositiveNumbers(Variable variable, string parameter)
    {
        double[] values = Numbers(variable);
        int bad = Array.FindIndex(values, value => value <= 0);
        if (bad < 0) return values;
        string value = Wording.Number(values[bad]);
        string fault = variable.IsPlain
            ? $"{Place(variable.Columns[0], bad)} is {value}"
            : $"{variable.Name} is {value} in {Describe(variable, bad)}";
        throw new HetTestException(ErrorId.InvalidValue,
            $"{parameter} must be positive, but {fault}. Correct the cell, or empty it to drop the row.");
    }

    /// <summary>Takes logarithms in place, for the Power variance function.</summary>
    /// <param name="name">What an error calls the values.</param>
    public double[] TakeLogarithms(double[] values, Func<string> name)
    {
        for (int i = 0; i < values.Length; i++)
        {
            if (!(values[i] > 0)) throw NotPositive(name(), values[i], i);
            values[i] = Math.Log(values[i]);
        }
        return values;
    }

    /// <summary>"row 6 of column 'x'", with the cell's address if it has one.</summary>
    protected virtual string Place(string column, int index) =>
        $"row {SourceRow(index)} of column {Wording.Quote(column)}";

    /// <summary>"row 6", with the address of the column's cell if it has one.</summary>
    protected virtual string Row(string column, int index) => $"row {SourceRow(index)}";

    protected HetTestException Infinite(string column, int index) => new(ErrorId.InfiniteValue,
        $"{Wording.Capital(Place(column, index))} is infinite. Correct the cell, or empty it to drop the row.");

    private string Describe(Variable variable, int index)
    {
        string row = Row(variable.Columns[0], index);
        string Input(string column) => $"{Wording.Quote(column)} is {Wording.Number(Numbers(column)[index])}";
        string inputs = string.Join(" and ", variable.NumericColumns.Select(Input));
        return inputs.Length == 0 ? row : $"{row}, where {inputs}";
    }

    private HetTestException NotPositive(string name, double value, int index) => new(
        ErrorId.NonPositiveVariancePredictor,
        $"The Power variance function needs positive variance predictors, but {name} is {Wording.Number(value)} " +
        $"in row {SourceRow(index)}. Use -VarianceFunction Exponential or Linear (Compare-VarianceModel tells " +
        "which suits), or choose other columns with -VariancePredictor.");
}

/// <summary>The knots, centres and polynomials of one group's transforms. Threads may share it.</summary>
/// <param name="learn">Is asked once for each transform.</param>
internal sealed class LearnedValues(Func<Transform, double[]> learn)
{
    private readonly ConcurrentDictionary<string, Lazy<(double[] Values, ColumnMaker Maker)>> known = new();

    public double[] ValuesOf(Transform transform) => Find(transform).Values;

    public ColumnMaker MakerOf(Transform transform) => Find(transform).Maker;

    private (double[] Values, ColumnMaker Maker) Find(Transform transform) =>
        (known.TryGetValue(transform.Key, out var found) ? found : Add(transform)).Value;

    private Lazy<(double[] Values, ColumnMaker Maker)> Add(Transform transform) => known.GetOrAdd(
        transform.Key,
        new Lazy<(double[], ColumnMaker)>(() =>
        {
            double[] values = learn(transform);
            return (values, transform.Prepare(values));
        }));
}
