using System.Globalization;
using HetTest.Core.Input.Cells;

namespace HetTest.Core.Reporting.Plots;

/// <summary>A value on an axis, with its label.</summary>
internal sealed record Tick(double Value, string Text);

/// <summary>Where values go along an axis, and which of them may be labelled.</summary>
internal abstract record AxisScale(string Title, double Least, double Most)
{
    protected const int MostTicks = 12;
    private const double Margin = 0.04;
    private const double LeastRatioForLogarithm = 50;

    /// <summary>Sets of ticks, from the finest. Within a set, those that matter most come first.</summary>
    public abstract IEnumerable<IEnumerable<Tick>> TickSets { get; }

    /// <summary>What follows the title.</summary>
    public virtual string Remark => "";

    /// <summary>Logarithmic if the values span orders of magnitude, and that centres their median better.</summary>
    public static AxisScale Of(string title, IEnumerable<double> values, bool areDates = false)
    {
        double[] sorted = [.. values.OrderBy(value => value)];
        if (areDates) return new DateScale(title, sorted[0], sorted[^1]);

        LinearScale linear = new(title, sorted[0], sorted[^1]);
        double leastPositive = Array.Find(sorted, value => value > 0);
        if (sorted[0] < 0 || !(sorted[^1] > LeastRatioForLogarithm * leastPositive)) return linear;

        // A blank of zero stands a little apart from the least of the others.
        bool hasZero = sorted[0] == 0;
        LogScale logarithmic = new(title, hasZero ? leastPositive / 4 : leastPositive, sorted[^1], hasZero);
        double Offset(AxisScale scale) => Math.Abs(scale.Share(sorted[sorted.Length / 2]) - 0.5);
        return Offset(logarithmic) < Offset(linear) ? logarithmic : linear;
    }

    /// <summary>From 0 at one end of the axis to 1 at the other.</summary>
    public double Share(double value)
    {
        double length = Transform(Most) - Transform(Least);
        double share = length > 0 ? (Transform(value) - Transform(Least)) / length : 0.5;
        return Margin + (1 - 2 * Margin) * share;
    }

    /// <summary>The value that lies this share of the way from the least to the most.</summary>
    public virtual double Between(double share) => Least + share * (Most - Least);

    /// <summary>Takes in these values too, as far as half its length beyond either end.</summary>
    public virtual AxisScale Reaching(IEnumerable<double> values)
    {
        double[] all = [Least, Most, .. values];
        return this with { Least = Math.Max(all.Min(), Between(-0.5)), Most = Math.Min(all.Max(), Between(1.5)) };
    }

    protected virtual double Transform(double value) => value;

    /// <summary>The multiples of a step within a range; or one more than is allowed, if there are many.</summary>
    protected static IEnumerable<double> Multiples(double step, double least, double most) => Enumerable
        .Range(0, MostTicks + 1)
        .Select(count => (Math.Ceiling(least / step) + count) * step)
        .TakeWhile(value => value <= most);

    protected static IEnumerable<IEnumerable<Tick>> Few(IEnumerable<IEnumerable<Tick>> sets) =>
        sets.Where(ticks => ticks.Count() <= MostTicks);

    /// <summary>Years get no comma.</summary>
    protected Tick Numbered(double value) => new(value, value.ToString(
        Math.Abs(value) switch
        {
            0 => "0",
            < 1e-4 or >= 1e9 => "0.###########e0",
            _ => Math.Max(-Least, Most) < 1e4 ? "0.############" : "#,0.############",
        },
        CultureInfo.InvariantCulture));
}

internal sealed record LinearScale(string Title, double Least, double Most) : AxisScale(Title, Least, Most)
{
    private static readonly double[] Steps = [1, 2, 5, 10, 20, 50, 100];

    public override IEnumerable<IEnumerable<Tick>> TickSets
    {
        get
        {
            if (!(Most > Least)) return [[Numbered(Least)]];
            double unit = Math.Pow(10, Math.Floor(Math.Log10((Most - Least) / MostTicks)));
            return Few(Steps.Select(step => Multiples(step * unit, Between(-0.04), Between(1.04)).Select(Numbered)));
        }
    }
}

/// <param name="HasZero">Whether the least value stands for 0.</param>
internal sealed record LogScale(string Title, double Least, double Most, bool HasZero = false)
    : AxisScale(Title, Least, Most)
{
    private static readonly double[][] Mantissas = [[1, 1.2, 1.5, 2, 3, 4, 5, 6, 8], [1, 2, 5], [1, 3]];
    private static readonly double[] Decades = [1, 2, 3, 5, 10, 20, 50, 100];

    public override IEnumerable<IEnumerable<Tick>> TickSets =>
        Few([.. Mantissas.Select(each => Ticks(each, 1)), .. Decades.Select(step => Ticks([1], step))]);

    public override string Remark => " (log scale)";

    public override double Between(double share) => Least * Math.Pow(Most / Least, share);

    public override AxisScale Reaching(IEnumerable<double> values) =>
        base.Reaching(values.Where(value => value > (HasZero ? Least : 0)));

    protected override double Transform(double value) => Math.Log(Math.Max(value, HasZero ? Least : double.Epsilon));

    private IEnumerable<Tick> Ticks(double[] mantissas, double decades)
    {
        IEnumerable<double> values =
            from power in Multiples(decades, Math.Log10(Least) - 1.1, Math.Log10(Most) + 0.1)
            from mantissa in mantissas
            let value = mantissa * Math.Pow(10, power)
            where value >= (HasZero ? 3 * Least : Between(-0.04)) && value <= Between(1.04)
            select value;
        return (HasZero ? values.Prepend(0) : values).Select(Numbered);
    }
}

/// <summary>Of days since 1970.</summary>
internal sealed record DateScale(string Title, double Least, double Most) : AxisScale(Title, Least, Most)
{
    private const string Day = "yyyy-MM-dd";
    private static readonly double[] Seconds = [1, 5, 15, 30, 60, 120, 300, 600, 900, 1800];
    private static readonly double[] Hours = [1, 2, 3, 6, 12, 24, 48, 96, 168, 240, 336, 504];
    private static readonly double[] Months = [1, 2, 3, 4, 6, 12, 24, 60, 120, 240, 600, 1200, 6000, 24000];

    public override IEnumerable<IEnumerable<Tick>> TickSets => Few(
    [
        .. Seconds.Concat(Hours.Select(hours => 3600 * hours)).Select(OnClock),
        .. Months.Select(OnCalendar),
    ]);

    /// <summary>Times of day need their date.</summary>
    public override string Remark => Most - Least < 3 ? $", from {Dated(Days.ToDate(Least), Day).Text}" : "";

    private static Tick Dated(DateTime date, string format) =>
        new(Days.Of(date), date.ToString(format, CultureInfo.InvariantCulture));

    /// <summary>Midnights have their dates.</summary>
    private IEnumerable<Tick> OnClock(double seconds)
    {
        string clock = seconds < 60 ? "HH:mm:ss" : "HH:mm";
        return Multiples(seconds, Least * Days.Seconds, Most * Days.Seconds)
            .Select(second => Days.ToDate(second / Days.Seconds))
            .Select(time => Dated(time, time == time.Date ? Day : clock));
    }

    private IEnumerable<Tick> OnCalendar(double months)
    {
        static int MonthOf(DateTime date) => 12 * date.Year + date.Month - 1;
        DateTime first = Days.ToDate(Least);
        return Multiples(months, MonthOf(first) + (first.Day > 1 ? 1 : 0), MonthOf(Days.ToDate(Most)))
            .Select(month => new DateTime((int)month / 12, (int)month % 12 + 1, 1))
            .Select(start => Dated(start, months < 12 ? "yyyy-MM" : "yyyy"));
    }
}

/// <summary>Of the places 0, 1, 2 and so on, from the top.</summary>
/// <param name="Names">Those that matter most come first.</param>
internal sealed record LevelScale(string Title, int Count, IReadOnlyList<Tick> Names)
    : AxisScale(Title, -0.5, Count - 0.5)
{
    public override IEnumerable<IEnumerable<Tick>> TickSets => [Names];
}
