using System.Globalization;
using System.Text;

namespace HetTest.Core.Input.Cells;

/// <summary>Writes the digits, signs and spaces of other scripts and widths in ASCII.</summary>
internal static class AsciiForms
{
    private const int LongestValue = 400;
    private const int FullWidthOffset = '\uFF01' - '!';

    /// <summary>Null for text that is all ASCII already, or too long to be a value.</summary>
    public static string? Fold(ReadOnlySpan<char> text)
    {
        if (text.Length > LongestValue || IsAscii(text)) return null;
        string source = text.ToString();
        StringBuilder folded = new(source.Length);
        for (int i = 0; i < source.Length; i++)
        {
            int digit = CharUnicodeInfo.GetDecimalDigitValue(source, i);
            if (digit >= 0)
            {
                folded.Append((char)('0' + digit));
                if (char.IsHighSurrogate(source[i])) i++;
            }
            else if (!IsInvisible(source[i]))
            {
                folded.Append(Fold(source[i]));
            }
        }
        return folded.ToString().Trim();
    }

    /// <summary>Byte order marks, spaces without width, and the marks of writing direction.</summary>
    public static bool IsInvisible(char c) =>
        c is '\uFEFF' or '\u200B' or '\u200E' or '\u200F' or '\u061C'
            or (>= '\u202A' and <= '\u202E') or (>= '\u2066' and <= '\u2069');

    private static char Fold(char c) => c switch
    {
        < '\x80' => c,
        >= '\uFF01' and <= '\uFF5E' => (char)(c - FullWidthOffset),
        '\u066A' or '\uFE6A' => '%',
        '\uFE62' => '+',
        '\uFFE1' => '£',
        '\uFFE6' => '₩',

        // Like the apostrophe, the Arabic thousands mark is never a decimal mark.
        '\u066C' => '\'',
        _ when NumberAffixes.IsMinus(c) => '-',
        _ when char.IsWhiteSpace(c) => ' ',
        _ => c,
    };

    private static bool IsAscii(ReadOnlySpan<char> text)
    {
        foreach (char c in text)
        {
            if (c >= '\x80') return false;
        }
        return true;
    }
}
