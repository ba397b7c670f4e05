using OxyPlot.Axes;

namespace HetTest.Core.Reporting.Plots;

/// <summary>Dates, with ticks at the starts of months or years. The library alone gives a year just one.</summary>
internal sealed class MonthAxis : DateTimeAxis
{
    private const double DaysInMonth = 30.4;
    private const int MostTicks = 5;
    private static readonly int[] RoundSteps = [1, 2, 3, 6, 12, 24, 60, 120, 240, 600, 1200, 6000, 24000];

    private readonly int monthsInStep;

    public MonthAxis(double days)
    {
        monthsInStep = RoundSteps.First(step => days / DaysInMonth / step <= MostTicks);
        StringFormat = monthsInStep < 12 ? "yyyy-MM" : "yyyy";
    }

    public override void GetTickValues(
        out IList<double> majorLabelValues,
        out IList<double> majorTickValues,
        out IList<double> minorTickValues)
    {
        static int MonthOf(double value)
        {
            double bounded = Math.Max(ToDouble(DateTime.MinValue), Math.Min(ToDouble(DateTime.MaxValue.Date), value));
            DateTime date = ToDateTime(bounded, TimeSpan.FromSeconds(1));
            return 12 * date.Year + date.Month - 1;
        }
        static double StartOf(int month) => ToDouble(new DateTime(month / 12, month % 12 + 1, 1));

        int first = MonthOf(Minimum) + 1;
        IEnumerable<int> months = Enumerable.Range(first, Math.Max(0, MonthOf(Maximum) - first + 1));
        majorTickValues = [.. months.Where(month => month % monthsInStep == 0).Select(StartOf)];
        majorLabelValues = majorTickValues;
        minorTickValues = [];
    }
}
