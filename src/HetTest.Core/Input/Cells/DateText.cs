using System.Globalization;
using System.Text.RegularExpressions;

namespace HetTest.Core.Input.Cells;

/// <summary>Reads dates as days since 1970 and time spans as seconds, and says what a date proves about the order of day and month.</summary>
internal static class DateText
{
    private const double SecondsPerDay = 86400;
    private const string Clock = @"(?<h>[0-9]{1,6}):(?<m>[0-5][0-9])(:(?<s>[0-5][0-9]([.,][0-9]+)?))?(\s?(?<half>[AP])M)?";
    private const RegexOptions Options = RegexOptions.ExplicitCapture | RegexOptions.IgnoreCase | RegexOptions.CultureInvariant;
    private static readonly DateTime Epoch = new(1970, 1, 1);

    // A two-digit year with dashes is left alone: 26-03-01 is written year first as often as year last.
    private static readonly Regex NumericDate = new(
        @"^((?<y>[12][0-9]{3})[-/.](?<a>[0-9]{1,2})([-/.](?<b>[0-9]{1,2}))?|(?<a>[0-9]{1,2})(?<mark>[-/.]) ?(?<b>[0-9]{1,2})\k<mark> ?(?<y>[0-9]{4})" +
        @"|(?<a>[0-9]{1,2})(?<mark>/)(?<b>[0-9]{1,2})/(?<y>[0-9]{2})|(?<a>[0-9]{2})(?<mark>\.)(?<b>[0-9]{2})\.(?<y>[0-9]{2}))" +
        @"([T, ]+" + Clock + @"\s?(Z|UTC|(?<zh>[-+][0-9]{2})(:?(?<zm>[0-9]{2}))?)?)?$", Options);

    private static readonly Regex Duration = new(@"^(?<minus>-)?((?<d>[0-9]{1,7})\.)?" + Clock + "$", Options);

    // With no year, the parser would supply the current one.
    private static readonly Regex NamedMonthDate = new(@"^(?=.*\p{L}{3}).*(?<![0-9])[12][0-9]{3}(?![0-9])|^[0-9]{1,2}[- ]\p{L}{3}[- ][0-9]{2}( |$)", Options);

    public static double Days(DateTime date) => (double)(date.Date - Epoch).Days + date.TimeOfDay.TotalSeconds / SecondsPerDay;

    /// <summary>The other reading of an unsettled date.</summary>
    public static double SwapDayAndMonth(double days)
    {
        DateTime date = Epoch.AddDays(Math.Floor(days));
        return days + (new DateTime(date.Year, date.Day, date.Month) - date).Days;
    }

    public static bool TryParse(string text, CultureInfo? culture, out Cell cell)
    {
        cell = default;
        if (text.Length is < 4 or > 64 || !text.Any(char.IsDigit)) return false;
        if (NumericDate.Match(text) is { Success: true } date) return TryReadDate(date, out cell);
        if (Duration.Match(text) is { Success: true } span)
        {
            double seconds = Part(span, "d") * SecondsPerDay + Seconds(span);
            bool isShort = !span.Groups["s"].Success && !span.Groups["half"].Success;
            cell = new(isShort ? CellKind.ShortDuration : CellKind.Duration, span.Groups["minus"].Success ? -seconds : seconds);
            return true;
        }
        if (!NamedMonthDate.IsMatch(text)) return false;
        const DateTimeStyles Styles = DateTimeStyles.AssumeUniversal | DateTimeStyles.AdjustToUniversal | DateTimeStyles.AllowWhiteSpaces;
        if (!DateTime.TryParse(text, CultureInfo.InvariantCulture, Styles, out DateTime named) && (culture is null || !DateTime.TryParse(text, culture, Styles, out named))) return false;
        cell = new(CellKind.Date, Days(named));
        return true;
    }

    private static bool TryReadDate(Match match, out Cell cell)
    {
        cell = default;
        int year = Part(match, "y"), month = Part(match, "a"), day = match.Groups["b"].Success ? Part(match, "b") : 1;
        if (year < 100) year += year < 50 ? 2000 : 1900;
        CellKind kind = CellKind.Date;
        if (match.Groups["mark"].Success && day != month)
        {
            // Nobody who writes dates with dots puts the month first, unless the day gives it away.
            kind = day > 12 ? CellKind.MonthFirstDate : month > 12 || match.Groups["mark"].Value == "." ? CellKind.DayFirstDate : CellKind.UnsettledDate;
            if (kind != CellKind.MonthFirstDate) (day, month) = (month, day);
        }
        if (month is < 1 or > 12 || day < 1 || day > DateTime.DaysInMonth(year, month) || Part(match, "h") > 23) return false;

        int zone = 3600 * Part(match, "zh") + (match.Groups["zh"].Value.StartsWith('-') ? -60 : 60) * Part(match, "zm");
        double seconds = Seconds(match) - zone;

        // A zone that moves an unsettled date into another day would spoil the swap.
        if (kind == CellKind.UnsettledDate && seconds is < 0 or >= SecondsPerDay) return false;
        cell = new(kind, Days(new DateTime(year, month, day)) + seconds / SecondsPerDay);
        return true;
    }

    private static double Seconds(Match match)
    {
        int hours = Part(match, "h");
        if (match.Groups["half"] is { Success: true } half) hours = hours % 12 + (half.Value is "P" or "p" ? 12 : 0);
        double seconds = match.Groups["s"] is { Success: true } s ? double.Parse(s.Value.Replace(',', '.'), CultureInfo.InvariantCulture) : 0;
        return 3600.0 * hours + 60 * Part(match, "m") + seconds;
    }

    private static int Part(Match match, string name) =>
        match.Groups[name] is { Success: true } part ? int.Parse(part.Value, CultureInfo.InvariantCulture) : 0;
}
