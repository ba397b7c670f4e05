using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;
using HetTest.Core.Numerics;

namespace HetTest.Core.Input.Cells;

/// <summary>Reads dates as days since 1970, and says what each proves about the order of day and month.</summary>
internal static class DateText
{
    public const int Longest = 80;
    private const DateTimeStyles InUtc =
        DateTimeStyles.AssumeUniversal | DateTimeStyles.AdjustToUniversal | DateTimeStyles.AllowWhiteSpaces;

    private static Cell Foreign => new(CellKind.ForeignDate, 0);

    /// <summary>A date in numbers, perhaps with a time, a zone, and the words that cultures add.</summary>
    [MethodImpl(Simd.Hot)]
    public static bool TryParse(ReadOnlySpan<char> text, CultureInfo? culture, out Cell cell)
    {
        cell = default;
        if (text.Length > Longest) return false;
        TextScanner scanner = new(text);
        ReadOnlySpan<char> era = scanner.TakeWords();
        if (era is [.., not ' '] || !WrittenDate.TryTake(ref scanner, culture, out WrittenDate date)) return false;

        ReadOnlySpan<char> beforeClock = scanner.TakeWords();
        Clock clock = default;
        bool hasClock = !scanner.IsAtEnd;
        if (hasClock && (beforeClock is ['.'] || !ClockText.TryTake(ref scanner, followsDate: true, out clock)))
        {
            return false;
        }
        ReadOnlySpan<char> afterClock = scanner.TakeWords();
        int offset = 0;
        if (!scanner.IsAtEnd && !ClockText.TryTakeOffset(ref scanner, out offset)) return false;
        if (!scanner.IsAtEnd || clock.Hours > 23) return false;

        if (DateWords.Find(era, beforeClock, afterClock, culture) is not { } half)
        {
            // Cultures write seconds, and no more before a date than a short era. So "Run 2026-03-01 14:30" is a name.
            cell = Foreign;
            bool hasForeignYear = WrittenDate.MayBeForeign(date.Year);
            return era.IsEmpty ? clock.HasSeconds || hasForeignYear : hasForeignYear && era.Length <= "AP ".Length;
        }

        // 2026-03-14 AM names a shift.
        if (!hasClock && half != DayHalf.None) return false;
        return TryPlace(date, clock.TotalSeconds(half) - offset, culture, out cell);
    }

    /// <summary>A date with the name of its month, in English or in the culture's language.</summary>
    public static bool TryParseNamedMonth(ReadOnlySpan<char> span, CultureInfo? culture, out Cell cell)
    {
        cell = default;
        if (span.Length > Longest || span.IndexOfAny("0123456789".AsSpan()) < 0) return false;
        string text = span.ToString();
        if (!NamedMonth.WithYear.IsMatch(text)) return false;

        bool isEnglish = DateTime.TryParse(text, CultureInfo.InvariantCulture, InUtc, out DateTime date);
        bool isSettled = isEnglish && !WrittenDate.MayBeForeign(date.Year);
        if (!isSettled && culture is not null && DateTime.TryParse(text, culture, InUtc, out DateTime own))
        {
            date = own;
        }
        else if (!isEnglish)
        {
            return false;
        }
        cell = culture is null && !isSettled ? Foreign : new(CellKind.Date, Days.Of(date));
        return true;
    }

    /// <summary>Null for a culture that puts the year first, and so says nothing about 03/04/2026.</summary>
    public static bool? IsDayFirst(CultureInfo? culture)
    {
        if (culture?.DateTimeFormat.ShortDatePattern is not { } pattern) return null;
        int month = pattern.IndexOf('M');
        return pattern.IndexOf('y') < month ? null : pattern.IndexOf('d') < month;
    }

    /// <summary>Finds the day in its calendar, and adds the seconds from its start in UTC.</summary>
    [MethodImpl(Simd.Inline)]
    private static bool TryPlace(WrittenDate date, double seconds, CultureInfo? culture, out Cell cell)
    {
        cell = Foreign;
        if (date.Kind == CellKind.ForeignDate) return true;
        if (culture is null && WrittenDate.MayBeForeign(date.Year)) return date.Month <= 12 && date.Day <= 31;
        Calendar? calendar = date.CalendarIn(culture);
        if ((calendar is null ? date.InGregorian() : date.In(calendar)) is not { } day) return false;

        // A Persian year under a Thai culture, say.
        if (calendar is not null && day.Year is < 1600 or >= 2300) return true;

        // No culture with a calendar of its own puts the month first.
        CellKind kind = calendar is null ? date.Kind : CellKind.Date;
        double fraction = seconds / Days.Seconds;
        sbyte shift = kind == CellKind.UnsettledDate ? (sbyte)Math.Floor(fraction) : default;
        cell = new(kind, Days.Of(day) + fraction, DayShift: shift);
        return true;
    }

    /// <summary>Apart, so that only data with such dates pays for making the pattern.</summary>
    private static class NamedMonth
    {
        private const string LongYear = @"^(?=.*\p{L}{3}).*(?<![0-9])[12][0-9]{3}(?![0-9])";
        private const string ShortYear = @"^[0-9]{1,2}[- ]\p{L}{3}[- ][0-9]{2}( |$)";

        // With no year, .NET's parser would supply the current one.
        public static readonly Regex WithYear = new($"{LongYear}|{ShortYear}", RegexOptions.CultureInvariant);
    }
}

/// <summary>Dates as numbers: days since 1970.</summary>
internal static class Days
{
    public const double Seconds = 86400;
    private static readonly DateTime Epoch = new(1970, 1, 1);

    /// <summary>A local time is an instant, and counts in UTC. Any other counts as its clock reads.</summary>
    public static double Of(DateTime date)
    {
        DateTime clock = date.Kind == DateTimeKind.Local ? date.ToUniversalTime() : date;
        return (clock.Date - Epoch).Days + clock.TimeOfDay.TotalSeconds / Seconds;
    }

    /// <summary>To the nearest millisecond.</summary>
    public static DateTime ToDate(double days) => Epoch.AddMilliseconds(Math.Round(days * Seconds * 1000));

    /// <summary>The other reading of an unsettled date, which its zone has moved by <paramref name="shift"/>.</summary>
    public static double SwapDayAndMonth(double days, int shift)
    {
        DateTime date = Epoch.AddDays(Math.Floor(days) - shift);
        DateTime swapped = new(date.Year, date.Day, date.Month);
        return days + (swapped - date).Days;
    }
}
