namespace HetTest.Core.Input.Cells;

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
