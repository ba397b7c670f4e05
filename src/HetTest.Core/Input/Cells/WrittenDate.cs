using System.Globalization;
using System.Runtime.CompilerServices;
using HetTest.Core.Numerics;

namespace HetTest.Core.Input.Cells;

/// <summary>The numbers of a date as they were written, in a calendar that is yet to be found.</summary>
/// <param name="Kind">What their order proves.</param>
internal readonly record struct WrittenDate(int Year, int Month, int Day, CellKind Kind, bool HasCentury = true)
{
    /// <summary>Persian and Hijri years lie in the first range, and Thai Buddhist years in the second.</summary>
    public static bool MayBeForeign(int year) => year is (>= 1100 and < 1600) or (>= 2300 and < 2800);

    [MethodImpl(Simd.Hot)]
    public static bool TryTake(ref TextScanner scanner, CultureInfo? culture, out WrittenDate date)
    {
        date = default;
        int firstDigits = scanner.TakeNumber(out int first);
        char mark = scanner.Next;
        if (mark is not ('-' or '/' or '.' or '年')) return false;
        scanner.Take(mark);
        bool isSpaced = scanner.Take(' ');
        int secondDigits = scanner.TakeNumber(out int second);
        if (secondDigits is not (1 or 2)) return false;
        if (firstDigits == 4) return TryTakeDay(ref scanner, first, second, isSpaced, out date);

        bool hasMark = scanner.Take(mark);
        isSpaced |= scanner.Take(' ');
        int yearDigits = scanner.TakeNumber(out int year);

        if (firstDigits is not (1 or 2) || !(hasMark || mark == '/')) return false;
        bool allowsShortYear = !isSpaced && (mark == '/' || (mark == '.' && firstDigits + secondDigits == 4));
        if (yearDigits != 4 && !(yearDigits == 2 && allowsShortYear))
        {
            // 26-03-01 is written year first as often as year last, and without a time it may be a code.
            date = InOrderOf(culture, mark, first, second, year);
            return yearDigits is 1 or 2 && hasMark && scanner.Rest.IndexOfAny("0123456789".AsSpan()) >= 0;
        }

        CellKind kind = OrderOf(first, second, mark);
        date = kind == CellKind.MonthFirstDate
            ? new(year, first, second, kind, HasCentury: yearDigits == 4)
            : new(year, second, first, kind, HasCentury: yearDigits == 4);
        return true;
    }

    /// <summary>The culture's calendar if the year can be one of its own; null for the Gregorian.</summary>
    public Calendar? CalendarIn(CultureInfo? culture)
    {
        if (HasCentury && !MayBeForeign(Year)) return null;
        return culture?.DateTimeFormat.Calendar is { } calendar and not GregorianCalendar ? calendar : null;
    }

    /// <summary>Null if there is no such day.</summary>
    [MethodImpl(Simd.Inline)]
    public DateTime? InGregorian()
    {
        int century = Year < 50 ? 2000 : 1900;
        int year = HasCentury ? Year : century + Year;
        bool exists = year > 0 && Month is >= 1 and <= 12 && Day >= 1 && Day <= DateTime.DaysInMonth(year, Month);
        return exists ? new DateTime(year, Month, Day) : null;
    }

    /// <summary>Null if there is no such day.</summary>
    public DateTime? In(Calendar calendar)
    {
        try
        {
            return calendar.ToDateTime(HasCentury ? Year : calendar.ToFourDigitYear(Year), Month, Day, 0, 0, 0, 0);
        }
        catch (ArgumentOutOfRangeException)
        {
            return null;
        }
    }

    [MethodImpl(Simd.Inline)]
    private static bool TryTakeDay(ref TextScanner scanner, int year, int month, bool isSpaced, out WrittenDate date)
    {
        date = new(year, month, 1, CellKind.Date);
        bool isLikelyYear = year is >= 1000 and < 3000;
        if (scanner.Next is not ('-' or '/' or '.' or '月'))
        {
            // Nothing but a time can follow a year and a month.
            return isLikelyYear && !isSpaced && (scanner.IsAtEnd || scanner.Rest.IndexOf(':') >= 0);
        }
        scanner.Take(scanner.Next);
        if (isSpaced) scanner.Take(' ');
        if (scanner.TakeNumber(out int day) is not (1 or 2)) return false;
        date = date with { Day = day };

        // Without a time, 4711-01-02 is more likely a code.
        return isLikelyYear || !scanner.IsAtEnd;
    }

    /// <summary>Three short numbers, which only a culture that uses their mark can put in order.</summary>
    private static WrittenDate InOrderOf(CultureInfo? culture, char mark, int first, int second, int third)
    {
        bool usesMark = culture is not null && new DateTime(2026, 3, 14).ToString("d", culture).Contains(mark);
        CellKind kind = usesMark ? CellKind.Date : CellKind.ForeignDate;
        return DateText.IsDayFirst(culture) switch
        {
            true => new(third, second, first, kind, HasCentury: false),
            false => new(third, first, second, kind, HasCentury: false),
            null => new(first, second, third, kind, HasCentury: false),
        };
    }

    private static CellKind OrderOf(int first, int second, char mark)
    {
        if (first == second) return CellKind.Date;
        if (second > 12) return CellKind.MonthFirstDate;

        // Nobody who writes dates with dots puts the month first, unless the day gives it away.
        return first > 12 || mark == '.' ? CellKind.DayFirstDate : CellKind.UnsettledDate;
    }
}
