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
        if (design.Frame.Data.Request.OrderBy is { } name) return new(name, Sort(design.Frame.OrderValues()!), true);

        List<ModelColumn> plain = [.. design.MeanColumns.Where(column =>
            column is { IsIndicator: false, Variables: [{ IsPlain: true }] }
            && regressors.Of(column).DistinctCount == regressors.Subset.Count)];
        bool IsDate(ModelColumn x) => design.Frame.Data.Find(x.Variables[0].Columns[0]).Format?.Kind == ValueKind.Date;
        List<ModelColumn> dates = plain.FindAll(IsDate);
        List<ModelColumn> times = dates.Count > 0 ? dates : plain.FindAll(x => regressors.Of(x).IsEvenlySpaced());
        return times is [var time] ? new(time.Name, Sort(time.Values()), IsCertain: dates.Count > 0) : null;
    }

    /// <summary>The correlation of each residual with the one before it, after both are bounded.</summary>
    /// <param name="rows">The order; null for that of the rows.</param>
    [MethodImpl(Simd.Hot)]
    public static double LagCorrelation(double[] residuals, double scale, int[]? rows)
    {
        double sum = 0, products = 0, squares = 0, before = 0;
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

    private static int[] Sort(double[] keys) => [.. Enumerable.Range(0, keys.Length).OrderBy(row => keys[row])];
}
