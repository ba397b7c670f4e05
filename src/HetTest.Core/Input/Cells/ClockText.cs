using System.Globalization;
using System.Runtime.CompilerServices;
using HetTest.Core.Numerics;

namespace HetTest.Core.Input.Cells;

/// <summary>Hours, minutes and perhaps seconds, as they were written.</summary>
internal readonly record struct Clock(int Hours, int Minutes, double Seconds, bool HasSeconds)
{
    public double TotalSeconds(DayHalf half)
    {
        int hours = half switch
        {
            DayHalf.Morning => Hours % 12,
            DayHalf.Afternoon => Hours % 12 + 12,
            _ => Hours,
        };
        return 3600.0 * hours + 60 * Minutes + Seconds;
    }
}

/// <summary>Reads times of day and time spans.</summary>
internal static class ClockText
{
    private const int MostHourDigits = 6;
    private const int MostDayDigits = 7;
    private const int MostFractionDigits = 13;

    /// <summary>1:30, 1:30:00.5, -1.02:00:00 or 6:00 PM, as seconds.</summary>
    public static bool TryParseDuration(ReadOnlySpan<char> text, CultureInfo? culture, out Cell cell)
    {
        cell = default;
        TextScanner scanner = new(text);
        ReadOnlySpan<char> before = scanner.TakeWords();
        bool isNegative = scanner.Take('-');
        int days = TakeDays(ref scanner);
        if (!TryTake(ref scanner, followsDate: false, out Clock clock)) return false;
        ReadOnlySpan<char> after = scanner.TakeWords();
        if (!scanner.IsAtEnd || DateWords.Find([], before, after, culture) is not { } half) return false;
        if (half == DayHalf.None && before.Length + after.Length > 0) return false;

        double seconds = days * Days.Seconds + clock.TotalSeconds(half);
        bool isShort = !clock.HasSeconds && half == DayHalf.None;
        cell = new(isShort ? CellKind.ShortDuration : CellKind.Duration, isNegative ? -seconds : seconds);
        return true;
    }

    /// <param name="followsDate">There 14.30.00, 14:30:0 and 14 h 30 min 00 s can be nothing but times.</param>
    [MethodImpl(Simd.Hot)]
    public static bool TryTake(ref TextScanner scanner, bool followsDate, out Clock clock)
    {
        clock = default;
        if (scanner.TakeNumber(out int hours) is 0 or > MostHourDigits) return false;
        char mark = scanner.Next;
        bool hasMark = scanner.Take(':') || (followsDate && (scanner.Take('.') || scanner.Take(" h ")));
        if (!hasMark || !TryTakeSixtieths(ref scanner, followsDate, out int minutes)) return false;

        bool hasSeconds = mark == ' ' ? scanner.Take(" min ") : scanner.Take(mark);
        int seconds = 0;
        if (hasSeconds && !TryTakeSixtieths(ref scanner, followsDate, out seconds)) return false;
        clock = new(hours, minutes, hasSeconds ? WithFraction(seconds, ref scanner) : 0, hasSeconds);
        if (mark == ' ') scanner.Take(" s");
        return true;
    }

    /// <summary>+02, +0200 or -02:00, as seconds ahead of UTC.</summary>
    public static bool TryTakeOffset(ref TextScanner scanner, out int seconds)
    {
        seconds = 0;
        bool isBehind = scanner.Take('-');
        if (!isBehind && !scanner.Take('+')) return false;
        int digits = scanner.TakeNumber(out int hours);
        int minutes = 0;
        if (digits == 4) hours = Math.DivRem(hours, 100, out minutes);
        else if (digits != 2 || (scanner.Take(':') && scanner.TakeNumber(out minutes) != 2)) return false;
        seconds = (isBehind ? -1 : 1) * (3600 * hours + 60 * minutes);
        return hours < 24;
    }

    private static int TakeDays(ref TextScanner scanner)
    {
        TextScanner ahead = scanner;
        if (ahead.TakeNumber(out int days) is 0 or > MostDayDigits || !ahead.Take('.')) return 0;
        scanner = ahead;
        return days;
    }

    [MethodImpl(Simd.Inline)]
    private static bool TryTakeSixtieths(ref TextScanner scanner, bool mayBeOneDigit, out int number)
    {
        int digits = scanner.TakeNumber(out number);
        return (digits == 2 || (digits == 1 && mayBeOneDigit)) && number < 60;
    }

    private static double WithFraction(int seconds, ref TextScanner scanner)
    {
        if (scanner.Rest is not ['.' or ',' or '\u066B', >= '0' and <= '9', ..]) return seconds;
        scanner.Take(scanner.Next);
        ReadOnlySpan<char> rest = scanner.Rest;
        int digits = Math.Min(scanner.TakeNumber(out _), MostFractionDigits);
        long scaled = seconds;
        foreach (char digit in rest.Slice(0, digits)) scaled = scaled * 10 + (digit - '0');
        return scaled / NumberText.PowersOfTen[digits];
    }
}

/// <summary>Takes the pieces of a date or a time from the front of a text.</summary>
internal ref struct TextScanner(ReadOnlySpan<char> text)
{
    public ReadOnlySpan<char> Rest { get; private set; } = text;

    public readonly bool IsAtEnd => Rest.IsEmpty;

    /// <summary>NUL at the end.</summary>
    public readonly char Next => Rest.IsEmpty ? '\0' : Rest[0];

    [MethodImpl(Simd.Inline)]
    public bool Take(char c)
    {
        if (Rest.IsEmpty || Rest[0] != c) return false;
        Rest = Rest.Slice(1);
        return true;
    }

    public bool Take(string word)
    {
        if (!Rest.StartsWith(word.AsSpan())) return false;
        Rest = Rest.Slice(word.Length);
        return true;
    }

    /// <summary>Returns the count of digits. The number is of no use if they are more than nine.</summary>
    [MethodImpl(Simd.Inline)]
    public int TakeNumber(out int number)
    {
        ReadOnlySpan<char> rest = Rest;
        int sum = 0;
        int count = 0;
        for (; count < rest.Length && char.IsAsciiDigit(rest[count]); count++) sum = sum * 10 + (rest[count] - '0');
        number = sum;
        Rest = rest.Slice(count);
        return count;
    }

    /// <summary>Everything up to the next digit or sign.</summary>
    [MethodImpl(Simd.Inline)]
    public ReadOnlySpan<char> TakeWords()
    {
        ReadOnlySpan<char> rest = Rest;
        int count = 0;
        while (count < rest.Length && !char.IsAsciiDigit(rest[count]) && rest[count] is not ('+' or '-')) count++;
        Rest = rest.Slice(count);
        return rest.Slice(0, count);
    }
}
