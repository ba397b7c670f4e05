using System.Text.RegularExpressions;

namespace HetTest.Core.Input.Workbooks;

/// <summary>What a number stands for. A workbook stores dates and times as days, and only the format tells.</summary>
internal enum NumberKind
{
    Plain,
    Date,

    /// <summary>Shown without a month or a year, as by h:mm.</summary>
    Time,

    /// <summary>Shown as a count of hours, minutes or seconds, as by [h]:mm.</summary>
    Elapsed,
}

internal static class NumberFormats
{
    /// <summary>Quoted text, escapes, padding, colours, conditions, locales and keywords.</summary>
    private const string Decoration = """ "[^"]*" | [\\_*]. | \[(?!(h+|m+|s+)\])[^\]]*\] | general | am/pm | a/p """;

    /// <summary>An m after hours or before seconds is no month, and the 0 of ss.0 makes no number.</summary>
    private const string MinutesAndFractions =
        @"(?<=h[^a-z]*)m{1,2}(?!m) | (?<!m)m{1,2}(?=[^a-z]*s) | (?<=s\]?)[.,]?0+";

    /// <summary>Formats that a file need not spell out. Those of East Asia and Thailand are among them.</summary>
    public static NumberKind OfBuiltIn(int id) => id switch
    {
        (>= 14 and <= 17) or 22 => NumberKind.Date,
        (>= 18 and <= 21) or 45 or 47 => NumberKind.Time,
        46 or 79 => NumberKind.Elapsed,
        (>= 27 and <= 31) or 36 or 50 or 51 or 54 or 57 or 58 or (>= 71 and <= 74) or 77 or 81 => NumberKind.Date,

        // Some of these are dates in Japan and times in China; a time that is large enough is read as a date.
        (>= 32 and <= 35) or 52 or 53 or 55 or 56 or 75 or 76 or 78 or 80 => NumberKind.Time,
        _ => NumberKind.Plain,
    };

    public static NumberKind OfCode(string code)
    {
        string forPositives = Without(Decoration, code.ToLowerInvariant()).Split(';')[0];
        string symbols = Without(MinutesAndFractions, forPositives);
        bool HasAny(string letters) => symbols.Any(letters.Contains);

        if (HasAny("[")) return NumberKind.Elapsed;
        if (HasAny("0#?")) return NumberKind.Plain;
        if (HasAny("ym")) return NumberKind.Date;
        if (HasAny("hs")) return NumberKind.Time;
        return HasAny("d") ? NumberKind.Date : NumberKind.Plain;
    }

    private static string Without(string pattern, string code) =>
        Regex.Replace(code, pattern, "", RegexOptions.IgnorePatternWhitespace);
}

/// <summary>How a workbook counts days: its dates and times are serial numbers from a day zero.</summary>
internal sealed class DateSystem
{
    public static readonly DateSystem From1900 = new(new(1899, 12, 30), hasFalseLeapDay: true);
    public static readonly DateSystem From1904 = new(new(1904, 1, 1), hasFalseLeapDay: false);

    /// <summary>The serial number of 29 February 1900, a day that only Excel has.</summary>
    private const int FalseLeapDay = 60;

    /// <summary>In days. Beyond it, a cell shown as a time of day is a timestamp with its date hidden.</summary>
    private const int LongestTime = 1000;

    private const long TicksPerMicrosecond = 10;

    private readonly DateTime dayZero;
    private readonly bool hasFalseLeapDay;
    private readonly double firstSerial;
    private readonly double lastSerial;

    private DateSystem(DateTime dayZero, bool hasFalseLeapDay)
    {
        this.dayZero = dayZero;
        this.hasFalseLeapDay = hasFalseLeapDay;
        firstSerial = (DateTime.MinValue - dayZero).Days;
        lastSerial = (DateTime.MaxValue - dayZero.AddSeconds(1)).TotalDays;
    }

    /// <summary>The number itself, or the date or time span for which it stands.</summary>
    public object ValueOf(double serial, NumberKind kind)
    {
        bool isInCalendar = serial >= firstSerial && serial <= lastSerial;
        if (kind == NumberKind.Plain || !isInCalendar) return serial;
        if (kind == NumberKind.Elapsed) return Rounded(serial, TicksPerMicrosecond);

        TimeSpan span = Rounded(serial, TimeSpan.TicksPerMillisecond);
        bool isTime = kind == NumberKind.Time && Math.Abs(serial) < LongestTime;

        // Day zero of the 1900 system is no date, so a cell on that day holds only a time.
        bool lacksDate = hasFalseLeapDay && Math.Abs(serial) < 1;
        if (isTime || lacksDate) return span;

        bool isBeforeLeapDay = hasFalseLeapDay && serial is > 0 and < FalseLeapDay;
        return dayZero.AddDays(isBeforeLeapDay ? 1 : 0) + span;
    }

    public double SerialOf(DateTime date)
    {
        double days = (date - dayZero).TotalDays;
        bool isBeforeLeapDay = hasFalseLeapDay && days is >= 1 and < FalseLeapDay + 1;
        return isBeforeLeapDay ? days - 1 : days;
    }

    /// <summary>A fraction of a day is never exact: without rounding, noon could be 11:59:59.9999999.</summary>
    private static TimeSpan Rounded(double days, long ticksPerStep)
    {
        double steps = Math.Round(days * (TimeSpan.TicksPerDay / ticksPerStep), MidpointRounding.AwayFromZero);
        return new((long)steps * ticksPerStep);
    }
}
