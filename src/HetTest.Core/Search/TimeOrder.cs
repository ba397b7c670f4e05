using System.Runtime.CompilerServices;
using HetTest.Core.Fitting;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;

namespace HetTest.Core.Search;

/// <summary>
/// The order of the rows in time. The order of a file is none: one that is sorted by its response has correlated
/// residuals too.
/// </summary>
/// <param name="Rows">The row at each place.</param>
/// <param name="IsCertain">False for an evenly spaced number, such as a year, which may also be a dose.</param>
internal sealed record TimeOrder(string Name, int[] Rows, bool IsCertain)
{
    // In standard errors of a correlation.
    private const double CorrelatedInTime = 1.5;
    private const double CorrelatedInSteps = 2.3;

    // A step is even within this multiple of the least one, and a series has this share of even steps.
    private const double EvenStep = 1.001;
    private const double EvenShare = 0.7;

    /// <summary>By -OrderBy; or else the one date, or the one evenly spaced number, among the predictors.</summary>
    public static TimeOrder? Of(Subsample rows)
    {
        Design design = rows.Design;
        if (design.Frame.Data.Request.OrderBy is { } name)
        {
            double[] times = design.Frame.OrderValues()!;
            return new(name, SortIntoSeries(times, design) ?? Sorting.Order(times), IsCertain: true);
        }

        bool IsDate(ModelColumn x) => design.Frame.Data.IsDate(x.Variables[0].Columns[0]);
        bool IsPlain(ModelColumn x) => x is { IsIndicator: false, Variables: [{ IsPlain: true }] };
        List<ModelColumn> plain = [.. design.MeanColumns.Where(IsPlain)];
        List<ModelColumn> dates = plain.FindAll(IsDate);
        List<ModelColumn> candidates = dates.Count > 0 ? dates : plain.FindAll(x => IsEven(rows.Regressor(x)));
        return candidates is [var time] && SortIntoSeries(time.Values(), design) is { } series
            ? new(time.Name, series, IsCertain: dates.Count > 0)
            : null;
    }

    /// <summary>Null unless the fit's residuals are correlated along this order.</summary>
    public Whitening? FindWhitening(StudentFit fit)
    {
        double correlation = LagCorrelation(fit.Residuals, fit.Scale, Rows);
        double standardErrors = correlation * Math.Sqrt(Rows.Length);
        bool isClear = IsCertain ? Math.Abs(standardErrors) > CorrelatedInTime : standardErrors > CorrelatedInSteps;
        return isClear && Math.Abs(correlation) < 1 ? new(this, correlation) : null;
    }

    /// <summary>The correlation of each residual with an earlier one, after both are bounded.</summary>
    /// <param name="rows">The order; null for that of the rows.</param>
    [MethodImpl(Simd.Hot)]
    public static double LagCorrelation(double[] residuals, double scale, int[]? rows, int lag = 1)
    {
        double sum = 0;
        double products = 0;
        double squares = 0;
        double[] recent = new double[lag];
        for (int place = 0; place < residuals.Length; place++)
        {
            double u = residuals[rows?[place] ?? place] / scale;
            double bounded = u / (StudentFit.Nu + u * u);
            sum += bounded;
            products += bounded * recent[place % lag];
            squares += bounded * bounded;
            recent[place % lag] = bounded;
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

    /// <summary>Whether most neighbours are the same step apart, as they are in a series with some gaps.</summary>
    private static bool IsEven(Regressor x)
    {
        if (x.DistinctCount < x.Values.Length) return false;
        double[] steps = new double[x.Values.Length - 1];
        for (int i = 0; i < steps.Length; i++) steps[i] = x.Values[x.Order[i + 1]] - x.Values[x.Order[i]];
        double even = EvenStep * Vectors.Range(steps).Least;
        return steps.Count(step => step < even) > EvenShare * steps.Length;
    }
}

/// <summary>The removal of a first-order serial correlation.</summary>
internal sealed record Whitening(TimeOrder Order, double Correlation)
{
    /// <summary>Prais and Winsten: takes from each value what the one before it predicts.</summary>
    /// <param name="largest">A larger value predicts nothing, lest an outlier make one of the next row too.</param>
    public double[] Apply(double[] values, double largest = double.PositiveInfinity)
    {
        int[] rows = Order.Rows;
        double[] white = new double[values.Length];
        white[rows[0]] = values[rows[0]] * Math.Sqrt(1 - Correlation * Correlation);
        for (int place = 1; place < rows.Length; place++)
        {
            double before = values[rows[place - 1]];
            white[rows[place]] = values[rows[place]] - (Math.Abs(before) > largest ? 0 : Correlation * before);
        }
        return white;
    }
}
