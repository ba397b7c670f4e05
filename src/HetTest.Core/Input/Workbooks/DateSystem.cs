namespace HetTest.Core.Input.Workbooks;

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
