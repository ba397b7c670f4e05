#if !NET
namespace HetTest.Core;

/// <summary>The few members of modern .NET that this library uses and .NET Standard 2.0 lacks.</summary>
internal static class Polyfills
{
    extension(double)
    {
        public static bool IsFinite(double value) => !double.IsNaN(value) && !double.IsInfinity(value);
    }

    extension(char)
    {
        public static bool IsAsciiDigit(char c) => c is >= '0' and <= '9';
    }

    public static bool Contains(this string text, char c) => text.IndexOf(c) >= 0;

    public static bool StartsWith(this string text, char c) => text.Length > 0 && text[0] == c;
}
#endif
