using HetTest.Core.Input.Cells;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;

namespace HetTest.Core.Methods.Mending;

/// <summary>
/// The order of the rows in time. The order of a file is none: one that is sorted by its response has correlated
/// residuals too.
/// </summary>
/// <param name="Rows">The row at each place.</param>
/// <param name="IsCertain">False for an evenly spaced number, such as a year, which may also be a dose.</param>
internal sealed record TimeOrder(string Name, int[] Rows, bool IsCertain)
{
    /// <summary>By -OrderBy; or else the one date, or the one evenly spaced number, among the predictors.</summary>
    public static TimeOrder? Of(Regressors regressors)
    {
        Design design = regressors.Design;
        if (design.Frame.Data.Request.OrderBy is { } name) return new(name, Sort(design.Frame.OrderValues()!), true);

        List<ModelColumn> plain = [.. design.MeanColumns.Where(column =>
            column is { IsIndicator: false, Variables: [{ IsPlain: true }] }
            && regressors.Of(column).DistinctCount == regressors.Subset.Count)];
        List<ModelColumn> dates = plain.FindAll(column => design.Frame.Data.Find(column.Name).Format?.Kind == ValueKind.Date);
        List<ModelColumn> times = dates.Count > 0 ? dates : plain.FindAll(x => IsEven(regressors.Of(x)));
        return times is [var time] ? new(time.Name, Sort(time.Values()), IsCertain: dates.Count > 0) : null;
    }

    /// <summary>The correlation of each value with the one before it.</summary>
    /// <param name="rows">The order; null for that of the rows.</param>
    public static double LagCorrelation(double[] values, int[]? rows)
    {
        double mean = Vectors.Sum(values) / values.Length;
        double products = 0, squares = 0, before = 0;
        for (int place = 0; place < values.Length; place++)
        {
            double value = values[rows?[place] ?? place] - mean;
            products += value * before;
            squares += value * value;
            before = value;
        }
        return products / squares;
    }

    private static int[] Sort(double[] keys) => [.. Enumerable.Range(0, keys.Length).OrderBy(row => keys[row])];

    /// <summary>Whether most neighbours are the same step apart, as they are in a series with some gaps.</summary>
    private static bool IsEven(Regressor x)
    {
        int steps = x.Values.Length - 1;
        double Step(int place) => x.Quantile((place + 1.0) / steps) - x.Quantile((double)place / steps);
        double[] sizes = [.. Enumerable.Range(0, steps).Select(Step)];
        double least = sizes.Min();
        return sizes.Count(size => size < least * 1.001) > 0.7 * steps;
    }
}
