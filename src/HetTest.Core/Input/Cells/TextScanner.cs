using System.Runtime.CompilerServices;
using HetTest.Core.Numerics;

namespace HetTest.Core.Input.Cells;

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
