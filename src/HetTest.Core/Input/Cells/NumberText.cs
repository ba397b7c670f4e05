using System.Globalization;
using System.Runtime.CompilerServices;
using HetTest.Core.Numerics;

namespace HetTest.Core.Input.Cells;

/// <summary>Reads a number in any common regional or accounting form, and says what it proves of its marks.</summary>
internal static class NumberText
{
    public const ulong LargestExact = 1UL << 53;
    private const int Longest = 400;
    private const char ArabicDecimalMark = '\u066B';

    /// <summary>Those that a double holds exactly.</summary>
    public static ReadOnlySpan<double> PowersOfTen =>
    [
        1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11,
        1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22,
    ];

    public static bool? HasDecimalComma(CultureInfo? culture) =>
        culture is null ? null : culture.NumberFormat.NumberDecimalSeparator == ",";

    [MethodImpl(Simd.Hot)]
    public static bool TryParse(ReadOnlySpan<char> text, out Cell cell)
    {
        cell = default;
        if (text.IsEmpty || text.Length > Longest) return false;
        NumberAffixes affixes = default;
        if (text[0] == '-')
        {
            affixes.AddSign(isNegative: true);
            text = text.Slice(1);
        }
        if (text.IsEmpty || !char.IsAsciiDigit(text[0]) || !char.IsAsciiDigit(text[^1])) text = affixes.Strip(text);
        if (text.IsEmpty)
        {
            // Accounting formats write zero as a currency sign and a dash.
            cell = new(CellKind.Number, 0, affixes.Currency);
            return affixes is { Currency: not null, SignCount: 1, IsNegative: true };
        }
        int exponent = affixes.IsPercent ? -2 : 0;
        if (affixes.SignCount > 1 || !TryParseDigits(text, exponent, out CellKind kind, out double size)) return false;
        cell = new(kind, affixes.IsNegative ? -size : size, affixes.IsPercent ? Cell.Percent : affixes.Currency);
        return true;
    }

    [MethodImpl(Simd.Hot)]
    private static bool TryParseDigits(ReadOnlySpan<char> text, int exponent, out CellKind kind, out double value)
    {
        kind = CellKind.Number;
        value = 0;
        ulong mantissa = 0;
        int end = 0;
        int marks = 0;
        int lastMark = -1;
        for (; end < text.Length; end++)
        {
            char c = text[end];
            if (char.IsAsciiDigit(c))
            {
                if (mantissa < LargestExact) mantissa = mantissa * 10 + (uint)(c - '0');
                continue;
            }
            if (c is 'e' or 'E') break;
            if (!IsDecimalMark(c) && !IsOnlyForThousands(c)) return false;
            marks++;
            lastMark = end;
        }
        bool hasExponent = end < text.Length;
        if (end == marks || (hasExponent && !TryAddExponent(text.Slice(end + 1), ref exponent))) return false;
        ReadOnlySpan<char> digits = text.Slice(0, end);

        if (marks > 0)
        {
            char mark = digits[lastMark];
            int decimals = end - lastMark - 1;
            if (!hasExponent && decimals == 3 && IsGrouped(digits))
            {
                kind = KindOfGrouped(mark, marks);
            }
            else
            {
                ReadOnlySpan<char> whole = digits.Slice(0, lastMark);
                bool isWholeValid = marks == 1 || (whole.IndexOf(mark) < 0 && IsGrouped(whole));
                if (!IsDecimalMark(mark) || !isWholeValid) return false;
                kind = mark switch { '.' => CellKind.PointNumber, ',' => CellKind.CommaNumber, _ => CellKind.Number };
                exponent -= decimals;
            }
        }
        value = Scale(mantissa, exponent, digits);
        return true;
    }

    private static bool IsDecimalMark(char c) => c is '.' or ',' or ArabicDecimalMark;

    private static bool IsOnlyForThousands(char c) => c is ' ' or '\u00A0' or '\u202F' or '\u2009' or '\'' or '’';

    private static CellKind KindOfGrouped(char mark, int marks) => (mark, marks) switch
    {
        ('.', 1) => CellKind.UnsettledPoint,
        (',', 1) => CellKind.UnsettledComma,
        ('.', _) => CellKind.CommaNumber,
        (',', _) => CellKind.PointNumber,
        _ => CellKind.Number,
    };

    /// <summary>Digits in threes (or in India's twos, then a three), all with the same mark between them.</summary>
    private static bool IsGrouped(ReadOnlySpan<char> text)
    {
        int first = 0;
        while (first < text.Length && char.IsAsciiDigit(text[first])) first++;
        if (first is 0 or > 3 || first == text.Length || text[0] == '0') return false;
        char mark = text[first];
        int run = 0;
        foreach (char c in text.Slice(first + 1))
        {
            if (char.IsAsciiDigit(c)) run++;
            else if (c == mark && (run == 3 || (run == 2 && mark == ','))) run = 0;
            else return false;
        }
        return run == 3 && mark != ArabicDecimalMark;
    }

    private static bool TryAddExponent(ReadOnlySpan<char> text, ref int exponent)
    {
        bool isNegative = !text.IsEmpty && NumberAffixes.IsMinus(text[0]);
        if (isNegative || (!text.IsEmpty && text[0] == '+')) text = text.Slice(1);
        int size = 0;
        foreach (char c in text)
        {
            if (!char.IsAsciiDigit(c)) return false;
            size = size * 10 + (c - '0');
        }
        exponent += isNegative ? -size : size;
        return text.Length is > 0 and <= 3;
    }

    /// <summary>An exact integer times or over an exact power of ten is rounded once, and so correctly.</summary>
    [MethodImpl(Simd.Inline)]
    private static double Scale(ulong mantissa, int exponent, ReadOnlySpan<char> digits)
    {
        if (mantissa >= LargestExact || Math.Abs(exponent) >= PowersOfTen.Length) return ParseLong(digits, exponent);
        return exponent < 0 ? (long)mantissa / PowersOfTen[-exponent] : (long)mantissa * PowersOfTen[exponent];
    }

    private static double ParseLong(ReadOnlySpan<char> digits, int exponent)
    {
        const NumberStyles Style = NumberStyles.AllowExponent;
        Span<char> plain = stackalloc char[digits.Length + "e+1234".Length];
        int length = 0;
        foreach (char c in digits)
        {
            if (char.IsAsciiDigit(c)) plain[length++] = c;
        }
        plain[length++] = 'e';
        plain[length++] = exponent < 0 ? '-' : '+';
        for (int power = 1000; power > 0; power /= 10) plain[length++] = (char)('0' + Math.Abs(exponent) / power % 10);
#if NET
        return double.Parse(plain.Slice(0, length), Style, CultureInfo.InvariantCulture);
#else
        string text = plain.Slice(0, length).ToString();
        bool fits = double.TryParse(text, Style, CultureInfo.InvariantCulture, out double value);
        return fits ? value : double.PositiveInfinity;
#endif
    }
}

/// <summary>What stands around the digits of a number: signs, brackets, a currency or a percent sign.</summary>
internal struct NumberAffixes
{
    // Longer signs come before those that they start or end with.
    private static readonly string[] Currencies =
    [
        "US$", "CA$", "AU$", "NZ$", "HK$", "R$", "A$", "C$", "USD", "EUR", "GBP", "CHF", "JPY", "CAD", "AUD", "SEK",
        "NOK", "DKK", "PLN", "CZK", "INR", "CNY", "BRL", "kr.", "kr", "zł", "Kč", "Fr.", "$", "€", "£", "¥", "￥", "₹",
        "₩", "₽", "₺", "₪", "₴", "₫", "฿", "₱", "₦", "¢",
    ];

    public int SignCount { get; private set; }

    public bool IsNegative { get; private set; }

    public bool IsPercent { get; private set; }

    public string? Currency { get; private set; }

    public static bool IsMinus(char c) => c is '-' or '\u2212' or (>= '\u2010' and <= '\u2013') or '\uFE63' or '\uFF0D';

    public void AddSign(bool isNegative)
    {
        SignCount++;
        IsNegative = isNegative;
    }

    /// <summary>Records the affixes, and returns what is left of the text.</summary>
    public ReadOnlySpan<char> Strip(ReadOnlySpan<char> text)
    {
        while (!text.IsEmpty)
        {
            ReadOnlySpan<char> rest = StripOne(text).Trim();
            if (rest.Length == text.Length) break;
            text = rest;
        }
        return text;
    }

    private ReadOnlySpan<char> StripOne(ReadOnlySpan<char> text)
    {
        if (text.Length > 2 && text[0] == '(' && text[^1] == ')')
        {
            AddSign(isNegative: true);
            return text.Slice(1, text.Length - 2);
        }
        if (IsMinus(text[0]) || text[0] == '+')
        {
            AddSign(isNegative: text[0] != '+');
            return text.Slice(1);
        }
        if (IsMinus(text[^1]))
        {
            AddSign(isNegative: true);
            return text.Slice(0, text.Length - 1);
        }
        if (text[^1] == '%' && !IsPercent)
        {
            IsPercent = true;
            return text.Slice(0, text.Length - 1);
        }
        return Currency is null ? StripCurrency(text) : text;
    }

    private ReadOnlySpan<char> StripCurrency(ReadOnlySpan<char> text)
    {
        if (char.IsAsciiDigit(text[0]) && char.IsAsciiDigit(text[^1])) return text;
        foreach (string currency in Currencies)
        {
            bool leads = text[0] == currency[0] && text.StartsWith(currency.AsSpan());
            bool trails = text[^1] == currency[^1] && text.EndsWith(currency.AsSpan());
            if (!leads && !trails) continue;
            ReadOnlySpan<char> rest = text.Slice(leads ? currency.Length : 0, text.Length - currency.Length);

            // EUR1 and CAD2 are more likely names than amounts.
            if (leads && char.IsLetter(currency[^1]) && rest.Length is 1 or 2 && char.IsAsciiDigit(rest[0])) break;
            Currency = currency;
            return rest;
        }
        return text;
    }
}
