using System.Globalization;
using System.Text.RegularExpressions;

namespace HetTest.Core.Input.Cells;

/// <summary>Reads the times that programs write and no culture does, and periods such as quarters.</summary>
internal static class Timestamps
{
    private const string Months = "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec";
    private const string Month = $"(?<name>{Months})";
    private const string Fraction = @"([.,:](?<f>\d+))?";
    private const string Clock = $@"(?<h>\d\d?) [-:.] (?<n>\d\d) ([-:.] (?<s>\d\d) {Fraction})? (\s? (?<half>[AP]M))?";

    // Beside an offset, the zone's name says nothing more.
    private const string Zone =
        @"(\s? (GMT|UTC)? (?<zone>[+-]\d\d(:?\d\d)?) (\s?[(\[].*[)\]] | \s[A-Z]+)? | \s? (?<zone>Z|[A-Z]{3,4}))?";

    private static readonly Regex Forms = Whole(
        // SAS, Oracle and the common log format: 05JAN2026:00:00:00, [05/Jan/2026:00:00:00 +0100].
        $@"(?<d>\d\d) [-/]? {Month} [-/]? (?<y>\d\d(\d\d)?) ([:T\s] {Clock} {Zone})?",

        // ctime and its kin: Mon Jan  5 00:00:00 2026, Mon Jan 05 2026 00:00:00 GMT+0100 (CET).
        $@"(\w\w\w,?\s)? {Month} \s+ (?<d>\d\d?) \s
            ({Clock} {Zone} \s (?<y>\d\d\d\d) | (?<y>\d\d\d\d) \s+ {Clock}) {Zone}",

        // ISO 8601's basic form, LDAP and WMI: 20260105T000000Z, 20260105000000.000000+060.
        $@"(?<y>(19|20)\d\d) (?<m>\d\d) (?<d>\d\d) (T (?<h>\d\d) (?<n>\d\d) | [T_\s]? (?<h>\d\d) (?<n>\d\d) (?<s>\d\d))
            {Fraction} ((?<minutes>[+-]\d\d\d) | {Zone})",

        // File names, Exif, DB2 and Go: 2026-01-05_00-00-00, 2026:01:05 00:00:00, 2026-01-05 00:00:00 +0000 UTC.
        $@"(?<y>(19|20)\d\d) [-:]? (?<m>\d\d) [-:]? (?<d>\d\d) [-T_\s] {Clock} {Zone}",

        // The JSON of Windows PowerShell: /Date(1767571200000)/. An offset there only tells where it was written.
        @"\\?/Date\( (?<milliseconds>-?\d{1,15}) ([+-]\d{4})? \)\\?/");

    private static readonly Regex Periods = Whole(
        @"(?<y>[12]\d\d\d) [-_/:\s]? (?<unit>[HSQMW]) (?<i>\d\d?)",
        @"((?<unit>[HQ]) (?<i>\d) | (?<i>\d) (?<unit>[HQ])) [-_/\s]? (?<y>[12]\d\d\d)");

    /// <param name="text">With ASCII digits.</param>
    public static bool TryParse(ReadOnlySpan<char> text, out Cell cell)
    {
        cell = default;
        if (Forms.Match(text.ToString()) is not { Success: true } time) return false;
        cell = new(CellKind.Date, Number(time, "milliseconds") / (1000 * Days.Seconds));
        if (time.Groups["milliseconds"].Success) return true;

        string Part(string name, string before = "") => time.Groups[name].Success ? before + time.Groups[name] : "";
        string century = Part("y").Length == 4 ? "" : Number(time, "y") < 50 ? "20" : "19";
        int named = Months.IndexOf(Part("name"), StringComparison.OrdinalIgnoreCase) / "jan|".Length + 1;
        string month = time.Groups["m"].Success ? Part("m") : $"{named}";
        string clock = Part("h", " ") + Part("n", ":") + Part("s", ":") + Part("f", ".") + Part("half", " ");
        string iso = $"{century}{Part("y")}-{month}-{Part("d")}{clock}{Part("zone")}";
        if (!DateText.TryParse(iso.AsSpan(), culture: null, out cell)) return false;
        cell = cell with { Value = cell.Value - Number(time, "minutes") * 60 / Days.Seconds };
        return true;
    }

    /// <summary>The first day of a period such as 2015Q4, Q4 2015, 2021m12, 2015H2 or 2015-W07; else null.</summary>
    public static Cell? StartOfPeriod(string text)
    {
        if (Periods.Match(text) is not { Success: true } period) return null;
        DateTime year = new((int)Number(period, "y"), 1, 1);
        int index = (int)Number(period, "i") - 1;
        DateTime? start = period.Groups["unit"].Value switch
        {
            "H" or "h" or "S" or "s" when index < 2 => year.AddMonths(6 * index),
            "Q" or "q" when index < 4 => year.AddMonths(3 * index),
            "M" or "m" when index < 12 => year.AddMonths(index),

            // Stata's weeks start with the year, and ISO 8601's on the Monday nearest to that.
            "w" when index < 53 => year.AddDays(7 * index),
            "W" when index < 53 => year.AddDays(7 * index + 3 - ((int)year.DayOfWeek + 2) % 7),
            _ => null,
        };
        return start is null || index < 0 ? null : new(CellKind.Date, Days.Of(start.Value));
    }

    private static Regex Whole(params string[] forms) => new(
        $@"^(?inx)\[?({string.Join("|", forms).Replace(@"\d", "[0-9]")})\]?$", RegexOptions.CultureInvariant);

    /// <summary>0 for a part that is absent.</summary>
    private static double Number(Match match, string part) =>
        match.Groups[part].Success ? double.Parse(match.Groups[part].Value, CultureInfo.InvariantCulture) : 0;
}
