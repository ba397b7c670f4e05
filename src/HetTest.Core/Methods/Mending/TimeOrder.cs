using System.Runtime.CompilerServices;
using HetTest.Core.Fitting;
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
        if (design.Frame.Data.Request.OrderBy is { } name)
        {
            double[] times = design.Frame.OrderValues()!;
            return new(name, SortIntoSeries(times, design) ?? Sorting.Order(times), IsCertain: true);
        }

        bool IsDate(ModelColumn x) => design.Frame.Data.Find(x.Variables[0].Columns[0]).Format?.Kind == ValueKind.Date;
        bool IsEven(Regressor x) => x.DistinctCount == x.Values.Length && x.IsEvenlySpaced();
        bool IsPlain(ModelColumn x) => x is { IsIndicator: false, Variables: [{ IsPlain: true }] };
        List<ModelColumn> plain = [.. design.MeanColumns.Where(IsPlain)];
        List<ModelColumn> dates = plain.FindAll(IsDate);
        List<ModelColumn> candidates = dates.Count > 0 ? dates : plain.FindAll(x => IsEven(regressors.Of(x)));
        return candidates is [var time] && SortIntoSeries(time.Values(), design) is { } rows
            ? new(time.Name, rows, IsCertain: dates.Count > 0)
            : null;
    }

    /// <summary>The correlation of each residual with the one before it, after both are bounded.</summary>
    /// <param name="rows">The order; null for that of the rows.</param>
    [MethodImpl(Simd.Hot)]
    public static double LagCorrelation(double[] residuals, double scale, int[]? rows)
    {
        double sum = 0;
        double products = 0;
        double squares = 0;
        double before = 0;
        for (int place = 0; place < residuals.Length; place++)
        {
            double u = residuals[rows?[place] ?? place] / scale;
            double bounded = u / (StudentFit.Nu + u * u);
            sum += bounded;
            products += bounded * before;
            squares += bounded * bounded;
            before = bounded;
        }
        double fromMean = sum * sum / residuals.Length;
        return (products - fromMean) / (squares - fromMean);
    }

    /// <summary>
    /// In time order; or, where times repeat, one category of the mean after another, each as a series of its own.
    /// Null if they repeat even so.
    /// </summary>
    private static int[]? SortIntoSeries(double[] times, Design design)
    {
        int[] inTime = Sorting.Order(times);
        bool HasNoTies(int[] rows) =>
            Enumerable.Range(1, rows.Length - 1).All(i => times[rows[i]] != times[rows[i - 1]]);
        if (HasNoTies(inTime)) return inTime;
        return design.MeanColumns
            .SelectMany(column => column.Levels.Select(level => level.Category))
            .Distinct()
            .Select(category => design.CategoryOf(category).Codes)
            .Select(codes => inTime.OrderBy(row => codes[row]).ToArray())
            .FirstOrDefault(HasNoTies);
    }
}
