using System.Globalization;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using HetTest.Core.Numerics;

namespace HetTest.Core.Input.Cells;

/// <summary>Reads a number in any common regional or accounting form, and says what it proves about the decimal mark.</summary>
internal static class NumberText
{
    private const int Longest = 400;
    private const ulong LargestExact = 1UL << 53;

    // Longer signs come before those that they start or end with.
    private static readonly string[] Currencies =
    [
        "US$", "CA$", "AU$", "NZ$", "HK$", "R$", "A$", "C$", "USD", "EUR", "GBP", "CHF", "JPY", "CAD", "AUD", "SEK", "NOK", "DKK", "PLN",
        "CZK", "INR", "CNY", "BRL", "kr.", "kr", "zł", "Kč", "Fr.", "$", "€", "£", "¥", "￥", "₹", "₩", "₽", "₺", "₪", "₴", "₫", "฿", "₱", "₦", "¢",
    ];

    private static ReadOnlySpan<double> PowersOfTen =>
        [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22];

    [MethodImpl(Simd.Hot)]
    public static bool TryParse(ReadOnlySpan<char> text, out Cell cell)
    {
        cell = default;
        if (text.IsEmpty || text.Length > Longest) return false;
        Affixes affixes = default;
        if (text[0] == '-')
        {
            (affixes.Signs, affixes.IsNegative) = (1, true);
            text = text.Slice(1);
        }
        if (text.IsEmpty || !char.IsAsciiDigit(text[0]) || !char.IsAsciiDigit(text[^1])) text = Strip(text, ref affixes);
        if (text.IsEmpty)
        {
            // Accounting formats write zero as a currency sign and a dash.
            cell = new(CellKind.Number, 0, affixes.Currency);
            return affixes is { Currency: not null, Signs: 1, IsNegative: true };
        }
        if (affixes.Signs > 1 || !TryParseDigits(text, affixes.IsPercent ? -2 : 0, out CellKind kind, out double value)) return false;
        cell = new(kind, affixes.IsNegative ? -value : value, affixes.IsPercent ? "%" : affixes.Currency);
        return true;
    }

    /// <summary>
    /// A short cut for what fills most large files: digits with a point that cannot be a thousands mark.
    /// NaN for anything else, which <see cref="TryParse"/> then reads.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public static double PlainDecimal(ReadOnlySpan<char> text)
    {
        if (text.Length is 0 or > 19) return double.NaN;
        ulong mantissa = 0;
        int start = text[0] == '-' ? 1 : 0, i = start;
        for (; i < text.Length && char.IsAsciiDigit(text[i]); i++) mantissa = mantissa * 10 + (uint)(text[i] - '0');
        int decimals = text.Length - i - 1;
        if (decimals is <= 0 or 3 || text[i++] != '.') return double.NaN;
        for (; TryReadFour(text.Slice(i), out ulong four); i += 4) mantissa = mantissa * 10_000 + four;
        for (; i < text.Length && char.IsAsciiDigit(text[i]); i++) mantissa = mantissa * 10 + (uint)(text[i] - '0');
        return i < text.Length || mantissa >= LargestExact ? double.NaN : (long)mantissa * (1 - 2 * start) / PowersOfTen[decimals];
    }

    private static ReadOnlySpan<char> Strip(ReadOnlySpan<char> text, scoped ref Affixes affixes)
    {
        for (int length = -1; length != text.Length && !text.IsEmpty; text = text.Trim())
        {
            length = text.Length;
            if (length > 2 && text[0] == '(' && text[^1] == ')')
            {
                (affixes.Signs, affixes.IsNegative) = (affixes.Signs + 1, true);
                text = text.Slice(1, length - 2);
            }
            else if (IsMinus(text[0]) || text[0] == '+' || IsMinus(text[^1]))
            {
                (affixes.Signs, affixes.IsNegative) = (affixes.Signs + 1, text[0] != '+');
                text = IsMinus(text[0]) || text[0] == '+' ? text.Slice(1) : text.Slice(0, length - 1);
            }
            else if (text[^1] == '%' && !affixes.IsPercent)
            {
                affixes.IsPercent = true;
                text = text.Slice(0, length - 1);
            }
            else if (affixes.Currency is null)
            {
                text = StripCurrency(text, out affixes.Currency);
            }
        }
        return text;
    }

    private static ReadOnlySpan<char> StripCurrency(ReadOnlySpan<char> text, out string? found)
    {
        found = null;
        if (char.IsAsciiDigit(text[0]) && char.IsAsciiDigit(text[^1])) return text;
        foreach (string currency in Currencies)
        {
            bool leads = text.StartsWith(currency.AsSpan());
            if (!leads && !text.EndsWith(currency.AsSpan())) continue;
            ReadOnlySpan<char> rest = text.Slice(leads ? currency.Length : 0, text.Length - currency.Length);

            // EUR1 and CAD2 are more likely names than amounts.
            if (leads && char.IsLetter(currency[^1]) && rest.Length is 1 or 2 && char.IsAsciiDigit(rest[0])) return text;
            found = currency;
            return rest;
        }
        return text;
    }

    [MethodImpl(Simd.Hot)]
    private static bool TryParseDigits(ReadOnlySpan<char> text, int exponent, out CellKind kind, out double value)
    {
        (kind, value) = (CellKind.Number, 0);
        ulong mantissa = 0;
        int end = 0, marks = 0, lastMark = -1;
        for (; end < text.Length; end++)
        {
            char c = text[end];
            if (!char.IsAsciiDigit(c))
            {
                if (c is 'e' or 'E') break;
                if (c is not ('.' or ',' or ' ' or '\u00A0' or '\u202F' or '\u2009' or '\'' or '’')) return false;
                (marks, lastMark) = (marks + 1, end);
            }
            else if (mantissa < LargestExact)
            {
                mantissa = mantissa * 10 + (uint)(c - '0');
            }
        }
        bool hasExponent = end < text.Length;
        if (end == marks || (hasExponent && !TryAddExponent(text.Slice(end + 1), ref exponent))) return false;
        text = text.Slice(0, end);

        if (marks > 0)
        {
            char mark = text[lastMark];
            bool isGrouped = !hasExponent && end - lastMark == 4 && IsGrouped(text);
            if (isGrouped && marks == 1)
            {
                kind = mark == '.' ? CellKind.UnsettledPoint : mark == ',' ? CellKind.UnsettledComma : CellKind.Number;
            }
            else if (isGrouped)
            {
                kind = mark == '.' ? CellKind.CommaNumber : mark == ',' ? CellKind.PointNumber : CellKind.Number;
            }
            else
            {
                ReadOnlySpan<char> whole = text.Slice(0, lastMark);
                if (mark is not ('.' or ',') || (marks > 1 && (whole.IndexOf(mark) >= 0 || !IsGrouped(whole)))) return false;
                kind = mark == '.' ? CellKind.PointNumber : CellKind.CommaNumber;
                exponent -= end - lastMark - 1;
            }
        }

        // An exact integer times or over an exact power of ten is rounded once, and so correctly.
        value = mantissa >= LargestExact || Math.Abs(exponent) >= PowersOfTen.Length ? ParseLong(text, exponent)
            : exponent < 0 ? (long)mantissa / PowersOfTen[-exponent] : (long)mantissa * PowersOfTen[exponent];
        return true;
    }

    /// <summary>Four digits at once, as the four 16-bit parts of one integer.</summary>
    [MethodImpl(Simd.Inline)]
    private static bool TryReadFour(ReadOnlySpan<char> text, out ulong number)
    {
        const ulong Each = 0x0001_0001_0001_0001;
        number = 0;
        if (text.Length < 4 || !BitConverter.IsLittleEndian) return false;
        ulong digits = Unsafe.ReadUnaligned<ulong>(ref Unsafe.As<char, byte>(ref MemoryMarshal.GetReference(text))) ^ '0' * Each;
        number = digits * (1000UL << 48 | 100UL << 32 | 10UL << 16 | 1) >> 48;
        return ((digits | digits + 6 * Each) & 0xFFF0 * Each) == 0;
    }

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
        return run == 3;
    }

    private static bool TryAddExponent(ReadOnlySpan<char> text, ref int exponent)
    {
        bool isNegative = !text.IsEmpty && IsMinus(text[0]);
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

    private static double ParseLong(ReadOnlySpan<char> text, int exponent)
    {
        Span<char> plain = stackalloc char[text.Length + 6];
        int length = 0;
        foreach (char c in text)
        {
            if (char.IsAsciiDigit(c)) plain[length++] = c;
        }
        plain[length++] = 'e';
        plain[length++] = exponent < 0 ? '-' : '+';
        for (int power = 1000; power > 0; power /= 10) plain[length++] = (char)('0' + Math.Abs(exponent) / power % 10);
#if NET
        return double.Parse(plain.Slice(0, length), NumberStyles.AllowExponent, CultureInfo.InvariantCulture);
#else
        return double.TryParse(plain.Slice(0, length).ToString(), NumberStyles.AllowExponent, CultureInfo.InvariantCulture, out double value) ? value : double.PositiveInfinity;
#endif
    }

    private static bool IsMinus(char c) => c is '-' or '\u2212' or '\u2013' or '\u2010' or '\u2011';

    private struct Affixes
    {
        public int Signs;
        public bool IsNegative;
        public bool IsPercent;
        public string? Currency;
    }
}
