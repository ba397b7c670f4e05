using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Text;
using HetTest.Core.Numerics;

namespace HetTest.Core.Input.Cells;

/// <summary>Classifies single cells, typed or text. It never consults the machine's culture.</summary>
internal static class CellReader
{
    public const string DateLabel = "yyyy-MM-dd";
    private const string TimeLabel = "yyyy-MM-dd HH:mm:ss.FFFFFFF";

    private static CultureInfo Invariant => CultureInfo.InvariantCulture;

    /// <summary>Without padding, byte order marks, or the quotes that padding has hidden from the CSV parser.</summary>
    [MethodImpl(Simd.Inline)]
    public static ReadOnlySpan<char> Trim(ReadOnlySpan<char> text) =>
        text.Length > 0 && IsNeverTrimmed(text[0]) && IsNeverTrimmed(text[^1]) ? text : TrimPadding(text);

    /// <summary>Reads trimmed text. The culture serves only for its calendar and its words.</summary>
    [MethodImpl(Simd.Inline)]
    public static Cell Parse(ReadOnlySpan<char> text, CultureInfo? culture = null) =>
        NumberText.TryParse(text, out Cell cell) ? cell : ParseOther(text, culture);

    /// <summary>Whether the text spells a number, a date or the like.</summary>
    public static bool IsValue(string text) => Parse(Trim(text.AsSpan())).HasValue;

    /// <summary>Whether it spells neither that nor a missing cell.</summary>
    public static bool IsWord(string text) => Parse(Trim(text.AsSpan())).Kind == CellKind.Text;

    /// <summary>False for a value that has no numeric meaning and is to be read as its text.</summary>
    public static bool TryConvert(object value, out Cell cell)
    {
        cell = value switch
        {
            double number => Number(number),
            float number => Number(AsWritten(number)),
            int or long or short or byte or sbyte or uint or ulong or ushort or decimal =>
                Number(Convert.ToDouble(value, Invariant)),
            BigInteger number => Number((double)number),
            bool flag => new(CellKind.Boolean, flag ? 1 : 0),
            DateTime date => new(CellKind.Date, Days.Of(date)),
            DateTimeOffset date => new(CellKind.Date, Days.Of(date.UtcDateTime)),
            TimeSpan span => new(CellKind.TypedDuration, span.TotalSeconds),
#if NET
            DateOnly date => new(CellKind.Date, Days.Of(date.ToDateTime(default))),
            TimeOnly time => new(CellKind.TypedDuration, time.ToTimeSpan().TotalSeconds),
#endif
            _ => new(CellKind.Text),
        };
        return cell.Kind != CellKind.Text;
    }

    /// <summary>A typed value as the name of a level, a group or a column.</summary>
    public static string Label(object? value) => value switch
    {
        null or DBNull => "",
        DateTime { Kind: DateTimeKind.Local } date => Label(date.ToUniversalTime()),
        DateTime date => date.ToString(date.TimeOfDay == TimeSpan.Zero ? DateLabel : TimeLabel, Invariant),
        DateTimeOffset date => Label(date.UtcDateTime),

        // This matches negative zero too.
        double and 0 or float and 0 => "0",
        double number => number.ToString("R", Invariant),
#if NET
        DateOnly date => Label(date.ToDateTime(default)),
        TimeOnly time => Label(time.ToTimeSpan()),
#endif
        _ => Convert.ToString(value, Invariant) ?? "",
    };

    /// <summary>The day that a local midnight starts, as (Get-Date).Date gives one; null for any other value.</summary>
    public static string? LocalDayLabel(object? value) =>
        value is DateTime { Kind: DateTimeKind.Local, TimeOfDay.Ticks: 0 } day
            ? day.ToString(DateLabel, Invariant)
            : null;

    /// <summary>Trimmed text as the name of a level or a group. Zero has no sign there.</summary>
    public static string LevelName(string text, Cell cell)
    {
        bool isSignedZero = cell is { ValueKind: ValueKind.Number, Value: 0 }
            && text.Length > 1 && NumberAffixes.IsMinus(text[0]);
        return Normalize(isSignedZero ? text.Substring(1) : text);
    }

    /// <summary>One spelling for letters that Unicode can write in two ways. Invalid Unicode stays as it is.</summary>
    public static string Normalize(string text, NormalizationForm form = NormalizationForm.FormC)
    {
        try
        {
            return text.Normalize(form);
        }
        catch (ArgumentException)
        {
            return text;
        }
    }

    private static Cell ParseOther(ReadOnlySpan<char> text, CultureInfo? culture)
    {
        if (text.IsEmpty) return Cell.Empty;

        // Exporters write '-5.6, so that Excel takes it for no formula.
        if (text is ['\'', not '\'', ..] && Parse(text.Trim('\''), culture) is { HasValue: true } bare) return bare;
        Cell cell;
        if (AsciiForms.Fold(text) is { } folded)
        {
            text = folded.AsSpan();
            if (NumberText.TryParse(text, out cell)) return cell;
        }
        bool isKnown = DateText.TryParse(text, culture, out cell)
            || ClockText.TryParseDuration(text, culture, out cell)
            || KnownWords.TryFind(text, culture, out cell)
            || DateText.TryParseNamedMonth(text, culture, out cell)
            || (HasDigitsOfTime(text) && Timestamps.TryParse(text, out cell));
        return isKnown ? cell : new(CellKind.Text);
    }

    /// <summary>Asked first, so that only such data pays for making the patterns.</summary>
    private static bool HasDigitsOfTime(ReadOnlySpan<char> text)
    {
        int digits = 0;
        foreach (char c in text) digits += char.IsAsciiDigit(c) ? 1 : 0;
        return text.Length <= DateText.Longest && (digits >= 6 || (digits > 3 && char.IsAsciiDigit(text[0])));
    }

    private static ReadOnlySpan<char> TrimPadding(ReadOnlySpan<char> text)
    {
        while (text.Length > 0 && IsPadding(text[0])) text = text.Slice(1);
        while (text.Length > 0 && IsPadding(text[^1])) text = text.Slice(0, text.Length - 1);

        // Import-Csv makes a row of the NULs that pad a file.
        if (text.TrimEnd('\0').IsEmpty) return [];

        // Exporters write ="007", so that Excel keeps the zeros.
        if (text is ['=', '"', .., '"']) text = text.Slice(1);
        bool isQuoted = text.Length >= 2 && text[0] == '"' && text[^1] == '"';
        return isQuoted ? text.Slice(1, text.Length - 2).Trim() : text;
    }

    [MethodImpl(Simd.Inline)]
    private static bool IsNeverTrimmed(char c) => c is > '"' and < '\x7F';

    // U+001A is the end-of-file mark of DOS programs.
    private static bool IsPadding(char c) => char.IsWhiteSpace(c) || AsciiForms.IsInvisible(c) || c == '\u001A';

    private static Cell Number(double value) => double.IsNaN(value) ? Cell.Empty : new(CellKind.Number, value);

    /// <summary>Through its shortest text, so that 0.1f is 0.1.</summary>
    private static double AsWritten(float number) =>
        double.IsFinite(number) ? double.Parse(number.ToString("R", Invariant), Invariant) : number;
}

/// <summary>The words that programs write for missing cells, for true and false, and for infinity.</summary>
internal static class KnownWords
{
    private const int Longest = 30;

    private static readonly Dictionary<string, Cell> Words = new (string List, Cell Cell)[]
    {
        ("NA N/A <NA> NaN null .", new(CellKind.MissingWord)),
        ("#N/A #DIV/0! #VALUE! #REF! #NAME? #NUM! #NULL! #SPILL! #CALC!", new(CellKind.MissingWord)),
        ("#NV #WERT! #BEZUG! #ZAHL! #VALEUR! #NOMBRE! #NOM? #N/D", new(CellKind.MissingWord)),
        ("true wahr vrai", new(CellKind.Boolean, 1)),
        ("false falsch faux", new(CellKind.Boolean, 0)),
        ("Inf +Inf Infinity +Infinity ∞ +∞", new(CellKind.Number, double.PositiveInfinity)),
        ("-Inf -Infinity -∞", new(CellKind.Number, double.NegativeInfinity)),
    }
    .SelectMany(meaning => meaning.List.Split(' ').Select(word => (Word: word, meaning.Cell)))
    .ToDictionary(entry => entry.Word, entry => entry.Cell, StringComparer.OrdinalIgnoreCase);

    public static bool TryFind(ReadOnlySpan<char> text, CultureInfo? culture, out Cell cell)
    {
        cell = default;
        if (text.Length > Longest) return false;
        string word = text.ToString();
        if (Words.TryGetValue(word, out cell)) return true;
        cell = new(CellKind.MissingWord);
        return culture?.NumberFormat.NaNSymbol is { } symbol && word == (AsciiForms.Fold(symbol.AsSpan()) ?? symbol);
    }
}
