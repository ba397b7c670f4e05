namespace HetTest.Core.Input.Cells;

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

    /// <summary>The other reading of an unsettled date, which its zone has moved by <paramref name="shift"/>.</summary>
    public static double SwapDayAndMonth(double days, int shift)
    {
        DateTime date = Epoch.AddDays(Math.Floor(days) - shift);
        DateTime swapped = new(date.Year, date.Day, date.Month);
        return days + (swapped - date).Days;
    }
}
