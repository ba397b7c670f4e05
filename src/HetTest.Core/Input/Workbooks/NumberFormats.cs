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
        @"(?<=h[^a-z]*)m{1,2}(?!m) | (?<!m)m{1,2}(?=[^a-z]*s) | (?<=s\]?)[.,]0+";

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
