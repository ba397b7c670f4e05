using System.Globalization;
using System.Runtime.CompilerServices;
using HetTest.Core.Numerics;

namespace HetTest.Core.Input.Cells;

/// <summary>
/// Decides how each numeric column is written, and gives its cells their final values. A column's own cells have the
/// first word, then -Culture, then the other columns. What is still open after that is an error.
/// </summary>
internal sealed class NumberColumns(FormatEvidence evidence, CultureInfo? culture, Log log)
{
    /// <summary>Beside 12%, 0.15 is a fraction; but 15 is out of all proportion, and has lost its sign.</summary>
    public static bool LacksPercentSign(double value, double largestPercentage) =>
        Math.Abs(value) > largestPercentage && Math.Abs(value) >= Math.Min(1, 10 * largestPercentage);

    /// <summary>Gives the numbers their values, which is all that it takes to find the rows that sum them up.</summary>
    public void SettleNumbers(Column column)
    {
        bool hasNumbers = column.Tally.ValueKinds.Any(kind => Cell.ValueKindOf(kind) == ValueKind.Number);
        column.Format = new(HasDecimalComma: hasNumbers ? SettleDecimalMark(column) : null);
    }

    /// <summary>The rest, once those rows are out: they may hold a count under dates, or a percentage.</summary>
    public void Settle(Column column, bool mayBeCategory)
    {
        if (column.Tally.FirstOf(CellKind.ForeignDate) is { } foreign)
        {
            throw CellFaults.ForeignDate(column.Origin, foreign, culture, mayBeCategory);
        }
        CellFormat format = new(SoleKind(column), Culture: culture?.Name, Unit: SoleUnit(column));
        format = format.Kind switch
        {
            ValueKind.Number => format with { HasDecimalComma = column.Format!.HasDecimalComma },
            ValueKind.Date => format with { IsDayFirst = SettleDateOrder(column) },
            ValueKind.Duration => format with { HasSeconds = HasSeconds(column) },
            _ => format,
        };
        if (!column.Markers.IsEmpty) column.Erase(RowsWithMarkers(column));
        if (format.Unit == Cell.Percent && column.Tally.LargestPercentage > 0) RequirePercentSigns(column);
        column.Format = format with { Largest = Largest(column) };
        log.Verbose($"Column {Wording.Quote(column.Name)}: {Describe(format)}.");
    }

    /// <summary>As <see cref="CellFormat.Largest"/>.</summary>
    [MethodImpl(Simd.Hot)]
    private static double Largest(Column column)
    {
        double largest = 0;
        for (int row = 0; row < column.Count; row++)
        {
            double size = Math.Abs(column.ValueAt(row));
            if (size > largest && !double.IsInfinity(size)) largest = size;
        }
        return largest;
    }

    private static ValueKind SoleKind(Column column)
    {
        CellKind[] kinds = [.. column.Tally.ValueKinds];
        if (kinds.Length == 0) return ValueKind.Number;
        ValueKind kind = Cell.ValueKindOf(kinds[0])!.Value;
        if (kind != Cell.ValueKindOf(kinds[^1])) throw Mixed(column, "different kinds of value", kinds[0], kinds[^1]);
        return kind;
    }

    private static string? SoleUnit(Column column)
    {
        if (column.Tally.Units is not [var one, ..]) return null;
        if (column.Tally.Units is not [_, var other, ..]) return one.Unit;
        string what = one.Unit == Cell.Percent || other.Unit == Cell.Percent ? "percentages and amounts" : "currencies";
        throw CellFaults.Mixed(column.Origin, what, one.Cell, other.Cell);
    }

    private bool? SettleDecimalMark(Column column)
    {
        bool? isComma = Proof(column, CellKind.CommaNumber, CellKind.PointNumber, CellFaults.BothMarks)
            ?? NumberText.HasDecimalComma(culture)
            ?? evidence.ProveDecimalComma();
        Example? open = column.Tally.FirstOf(CellKind.UnsettledComma) ?? column.Tally.FirstOf(CellKind.UnsettledPoint);
        if (open is null) return isComma;

        isComma ??= evidence.SuggestDecimalComma(column, log) ?? throw CellFaults.OpenDecimalMark(column.Origin, open);
        Revise(column, isComma.Value ? CellKind.UnsettledComma : CellKind.UnsettledPoint, (value, _) => value / 1000);
        return isComma;
    }

    private bool? SettleDateOrder(Column column)
    {
        Example? open = column.Tally.FirstOf(CellKind.UnsettledDate);
        bool? isDayFirst = Proof(column, CellKind.DayFirstDate, CellKind.MonthFirstDate, CellFaults.BothOrders)
            ?? DateText.IsDayFirst(culture);
        if (open is null) return isDayFirst;

        isDayFirst ??= evidence.ProveDayFirst(open.Text) ?? throw CellFaults.OpenDateOrder(column.Origin, open);
        if (!isDayFirst.Value)
        {
            Revise(column, CellKind.UnsettledDate, (days, row) => Days.SwapDayAndMonth(days, column.DayShiftAt(row)));
        }
        return isDayFirst;
    }

    /// <summary>Beside 1:02:10, or among typed spans of minutes and seconds, 59:30 need not hold hours.</summary>
    private static bool? HasSeconds(Column column)
    {
        const string What = "time spans with and without seconds";
        bool? hasSeconds = Proof(column, CellKind.Duration, CellKind.ShortDuration, What);
        if (hasSeconds is true) return true;
        IEnumerable<double> typed = RowsOf(column, CellKind.TypedDuration).Select(row => column.ValueAt(row));
        bool mayBeMinutes = typed.Any(seconds => seconds % 60 != 0) && typed.All(seconds => Math.Abs(seconds) < 3600);
        if (!mayBeMinutes) return hasSeconds;
        return hasSeconds is null ? true : throw Mixed(column, What, CellKind.TypedDuration, CellKind.ShortDuration);
    }

    private static List<int> RowsWithMarkers(Column column)
    {
        CellKind[] unsettled = [CellKind.UnsettledPoint, CellKind.UnsettledComma, CellKind.UnsettledDate];
        IEnumerable<int> rows = unsettled.SelectMany(kind => RowsOf(column, kind));
        return [.. rows.Where(row => column.Markers.MatchValue(column.KindAt(row), column.ValueAt(row)))];
    }

    private static void RequirePercentSigns(Column column)
    {
        for (int row = 0; row < column.Count; row++)
        {
            double value = column.ValueAt(row);
            if (!LacksPercentSign(value, column.Tally.LargestPercentage)) continue;
            throw CellFaults.LostPercentSign(column.Origin, row, value);
        }
    }

    private static string Describe(CellFormat format) => format switch
    {
        { Kind: ValueKind.Number, HasDecimalComma: null } => "numbers",
        { Kind: ValueKind.Number, HasDecimalComma: true } => "numbers with a decimal comma",
        { Kind: ValueKind.Number } => "numbers with a decimal point",
        { Kind: ValueKind.Date, IsDayFirst: null } => "dates, read as days since 1970",
        { Kind: ValueKind.Date, IsDayFirst: true } => "dates, day first, read as days since 1970",
        { Kind: ValueKind.Date } => "dates, month first, read as days since 1970",
        { Kind: ValueKind.Duration } => "time spans, hours first, read as seconds",
        _ => "true and false, read as 1 and 0",
    };

    /// <summary>Which of two kinds the column has; null for neither, and an error for both.</summary>
    private static bool? Proof(Column column, CellKind yes, CellKind no, string what) =>
        (column.Tally.Has(yes), column.Tally.Has(no)) switch
        {
            (false, false) => null,
            (true, true) => throw Mixed(column, what, yes, no),
            var (hasYes, _) => hasYes,
        };

    private static HetTestException Mixed(Column column, string what, CellKind one, CellKind other) =>
        CellFaults.Mixed(column.Origin, what, column.Tally.FirstOf(one)!, column.Tally.FirstOf(other)!);

    private static IEnumerable<int> RowsOf(Column column, CellKind kind) =>
        Enumerable.Range(0, column.Tally.Has(kind) ? column.Count : 0).Where(row => column.KindAt(row) == kind);

    [MethodImpl(Simd.Hot)]
    private static void Revise(Column column, CellKind kind, Func<double, int, double> revised)
    {
        int left = column.Tally.CountOf(kind);
        for (int row = 0; left > 0; row++)
        {
            if (column.KindAt(row) != kind) continue;
            column.ValueAt(row) = revised(column.ValueAt(row), row);
            left--;
        }
    }
}
