using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;
using HetTest.Core.Numerics;

namespace HetTest.Core.Input.Text;

/// <summary>The signs that text was written for a reader, and is no cell of a table.</summary>
internal static class Prose
{
    private const int SentenceWords = 4;

    // "(8 rows affected)" in any language; "8 rows in set", "8 record(s) selected."
    private const string CountInBrackets = @"\(\d[\d,.]* ?\p{L}(\(s\)|[^()])*\)$";
    private const string CountInWords = @"\d[\d,.]* (row|record)(s|\(s\))? (in set|selected|affected|returned|fetched)";

    public static bool IsRowCount(string line)
    {
        string text = line.Trim();
        if (text.StartsWith('(')) return Regex.IsMatch(text, "^" + CountInBrackets);
        return text.Contains(" r") && Regex.IsMatch(text, "^" + CountInWords);
    }

    /// <summary>As in "Source: plant records" and "* provisional", but not in "12:30" or "C:\data".</summary>
    [MethodImpl(Simd.Inline)]
    public static bool IsCaptioned(ReadOnlySpan<char> text)
    {
        if (text.IsEmpty || char.IsAsciiDigit(text[0])) return false;
        if (text[0] is '*' or '\u2020' or '\u00A9') return true;
        int colon = text.IndexOf(':');
        return colon > 0 && (colon == text.Length - 1 || text[colon + 1] == ' ');
    }

    public static bool IsSentence(string text) =>
        WordCount(text) >= SentenceWords || (WordCount(text) > 1 && text[^1] == '.');

    public static int WordCount(string text) => text.Split([' '], StringSplitOptions.RemoveEmptyEntries).Length;
}
