using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Text;
using HetTest.Core.Numerics;

namespace HetTest.Core.Input.Cells;

/// <summary>Classifies single cells, typed or text. It never consults the machine's culture.</summary>
internal static class CellReader
{
    private static readonly Dictionary<string, Cell> Words = KnownWords();

    /// <summary>Without padding, byte order marks, or the quotes that padding has hidden from the CSV parser.</summary>
    [MethodImpl(Simd.Inline)]
    public static ReadOnlySpan<char> Trim(ReadOnlySpan<char> text) =>
        text.Length > 0 && text[0] is > '"' and < '\x7F' && text[^1] is > '"' and < '\x7F' ? text : TrimPadding(text);

    /// <summary>Reads trimmed text. The culture serves only for the names of months.</summary>
    [MethodImpl(Simd.Inline)]
    public static Cell Parse(ReadOnlySpan<char> text, CultureInfo? culture = null) =>
        NumberText.TryParse(text, out Cell cell) ? cell : text.IsEmpty ? new(CellKind.Empty) : ParseWords(text.ToString(), culture);

    /// <summary>False for a value that has no numeric meaning and is to be read as its text.</summary>
    public static bool TryConvert(object value, out Cell cell)
    {
        cell = value switch
        {
            double number => Number(number),
            int or long or short or byte or sbyte or uint or ulong or ushort or decimal => Number(Convert.ToDouble(value, CultureInfo.InvariantCulture)),

            // Through its shortest text, so that 0.1f is 0.1.
            float number => Number(double.IsFinite(number) ? double.Parse(number.ToString("R", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture) : number),
            BigInteger number => Number((double)number),
            bool flag => new(CellKind.Boolean, flag ? 1 : 0),
            DateTime date => new(CellKind.Date, DateText.Days(date)),
            DateTimeOffset date => new(CellKind.Date, DateText.Days(date.UtcDateTime)),
            TimeSpan span => new(CellKind.Duration, span.TotalSeconds),
#if NET
            DateOnly date => new(CellKind.Date, DateText.Days(date.ToDateTime(default))),
            TimeOnly time => new(CellKind.Duration, time.ToTimeSpan().TotalSeconds),
#endif
            _ => new(CellKind.Text),
        };
        return cell.Kind != CellKind.Text;
    }

    /// <summary>A typed value as the name of a level, a group or a column.</summary>
    public static string Label(object? value) => value switch
    {
        null or DBNull => "",
        DateTime date => date.ToString(date.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm:ss.FFFFFFF", CultureInfo.InvariantCulture),
        DateTimeOffset date => Label(date.UtcDateTime),
        double number => number.ToString("R", CultureInfo.InvariantCulture),
#if NET
        DateOnly date => Label(date.ToDateTime(default)),
        TimeOnly time => Label(time.ToTimeSpan()),
#endif
        _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
    };

    /// <summary>One spelling for letters that Unicode can write in two ways. Text that is not valid Unicode stays as it is.</summary>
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

    private static ReadOnlySpan<char> TrimPadding(ReadOnlySpan<char> text)
    {
        while (text.Length > 0 && IsPadding(text[0])) text = text.Slice(1);
        while (text.Length > 0 && IsPadding(text[^1])) text = text.Slice(0, text.Length - 1);
        return text.Length >= 2 && text[0] == '"' && text[^1] == '"' ? text.Slice(1, text.Length - 2).Trim() : text;
    }

    private static Cell ParseWords(string text, CultureInfo? culture) =>
        Words.TryGetValue(text, out Cell cell) || DateText.TryParse(text, culture, out cell) ? cell : new(CellKind.Text);

    private static Cell Number(double value) => new(double.IsNaN(value) ? CellKind.Empty : CellKind.Number, value);

    // U+001A is the end-of-file mark of DOS programs.
    private static bool IsPadding(char c) => char.IsWhiteSpace(c) || c is '\uFEFF' or '\u200B' or '\u200E' or '\u200F' or '\u001A';

    private static Dictionary<string, Cell> KnownWords()
    {
        Dictionary<string, Cell> words = new(StringComparer.OrdinalIgnoreCase);
        void Add(Cell cell, string list)
        {
            foreach (string word in list.Split(' ')) words.Add(word, cell);
        }
        Add(new(CellKind.MissingWord), "NA N/A <NA> NaN null #N/A #DIV/0! #VALUE! #REF! #NAME? #NUM! #NULL! #SPILL! #CALC! #NV #WERT! #BEZUG! #ZAHL! #VALEUR! #NOMBRE! #NOM? #N/D");
        Add(new(CellKind.Boolean, 1), "true wahr vrai");
        Add(new(CellKind.Boolean, 0), "false falsch faux");
        Add(new(CellKind.Number, double.PositiveInfinity), "Inf +Inf Infinity +Infinity ∞ +∞");
        Add(new(CellKind.Number, double.NegativeInfinity), "-Inf -Infinity -∞ −∞");
        return words;
    }
}
