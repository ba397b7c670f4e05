using System.Globalization;
using System.Runtime.CompilerServices;
using Vocabulary = System.Collections.Generic.Dictionary<string, HetTest.Core.Input.Cells.DayHalf>;

namespace HetTest.Core.Input.Cells;

internal enum DayHalf
{
    /// <summary>The clock has 24 hours, or there is none.</summary>
    None,
    Morning,
    Afternoon,
}

/// <summary>
/// Understands the words among the numbers of a date, such as PM or an era. They are run together, without spaces and
/// stops, and looked up among those of the culture and then among those that mean the same everywhere.
/// </summary>
internal static class DateWords
{
    private static readonly ConditionalWeakTable<CultureInfo, Vocabulary> OfCulture = new();

    private static readonly Vocabulary Common = new (string List, DayHalf Half)[]
    {
        ("T Z TZ UTC TUTC GMT г гч ч 日", DayHalf.None),
        ("AM AMZ AMUTC 上午 午前 오전 πμ ص", DayHalf.Morning),
        ("PM PMZ PMUTC 下午 午後 오후 μμ م", DayHalf.Afternoon),
    }
    .SelectMany(meaning => meaning.List.Split(' ').Select(word => (Word: word, meaning.Half)))
    .ToDictionary(entry => entry.Word, entry => entry.Half, StringComparer.OrdinalIgnoreCase);

    /// <summary>Takes the words before the date, before the clock and after it. Null if they are not known.</summary>
    public static DayHalf? Find(
        ReadOnlySpan<char> first, ReadOnlySpan<char> middle, ReadOnlySpan<char> last, CultureInfo? culture)
    {
        // What most files hold is answered without making a string.
        if (first.IsEmpty && middle is [] or [' ' or 'T'])
        {
            if (last is [] or ['Z'] or [' ']) return DayHalf.None;
            if (last is [' ', 'A' or 'P', 'M'] && culture is null)
            {
                return last[1] == 'A' ? DayHalf.Morning : DayHalf.Afternoon;
            }
        }
        string words = RunTogether(first.ToString() + middle.ToString() + last.ToString());
        if (words.Length == 0) return DayHalf.None;
        if (culture is not null && OfCulture.GetValue(culture, Learn).TryGetValue(words, out DayHalf own)) return own;
        return Common.TryGetValue(words, out DayHalf common) ? common : null;
    }

    /// <summary>From what the culture writes, which differs between systems and their versions.</summary>
    private static Vocabulary Learn(CultureInfo culture)
    {
        Vocabulary vocabulary = new(StringComparer.OrdinalIgnoreCase);
        DateTime morning = new(2026, 3, 14, 3, 4, 5);
        foreach (string format in new[] { "G", "g", "T", "t", "d", "tt" })
        {
            string early = WordsIn(morning.ToString(format, culture));
            string late = WordsIn(morning.AddHours(12).ToString(format, culture));
            vocabulary[early] = early == late ? DayHalf.None : DayHalf.Morning;
            vocabulary[late] = early == late ? DayHalf.None : DayHalf.Afternoon;
        }
        return vocabulary;
    }

    private static string WordsIn(string date)
    {
        string folded = AsciiForms.Fold(date.AsSpan()) ?? date;
        return RunTogether(string.Concat(folded.Where(c => !char.IsAsciiDigit(c) && c is not ('/' or '-' or ':'))));
    }

    private static string RunTogether(string text)
    {
        Span<char> kept = stackalloc char[text.Length];
        int length = 0;
        foreach (char c in text)
        {
            if (c is not (' ' or '.' or ',' or '\u060C')) kept[length++] = c;
        }
        return kept.Slice(0, length).ToString();
    }
}
