using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using HetTest.Core.Numerics;

namespace HetTest.Core.Input.Cells;

/// <summary>
/// A short cut for what fills most large files: digits, with perhaps a minus and a point. It reads them exactly as
/// <see cref="NumberText"/> does, and leaves everything else to that.
/// </summary>
internal static class PlainNumber
{
    private const int Longest = 19;

    /// <param name="kind">Text if the number is not plain.</param>
    [MethodImpl(Simd.Inline)]
    public static double Read(ReadOnlySpan<char> text, out CellKind kind)
    {
        kind = CellKind.Text;
        if (text.Length is 0 or > Longest) return double.NaN;
        int start = text[0] == '-' ? 1 : 0;
        ulong mantissa = 0;
        int point = AddDigits(text, start, ref mantissa);
        int decimals = 0;
        if (point == start) return double.NaN;
        if (point < text.Length)
        {
            if (text[point] != '.') return double.NaN;
            int next = point + 1;
            decimals = text.Length - next;
            for (; TryReadFour(text.Slice(next), out ulong four); next += 4) mantissa = mantissa * 10_000 + four;
            if (AddDigits(text, next, ref mantissa) < text.Length) return double.NaN;
        }
        if (mantissa >= NumberText.LargestExact) return double.NaN;

        // Multiplying, because a branch on a random sign is slow.
        double signed = (long)mantissa * (1.0 - 2 * start);
        if (decimals == 3 && point - start <= 3 && text[start] != '0')
        {
            kind = CellKind.UnsettledPoint;
            return signed;
        }
        kind = point < text.Length ? CellKind.PointNumber : CellKind.Number;
        return signed / NumberText.PowersOfTen[decimals];
    }

    /// <summary>Returns the index after the last digit.</summary>
    [MethodImpl(Simd.Inline)]
    private static int AddDigits(ReadOnlySpan<char> text, int i, ref ulong mantissa)
    {
        for (; i < text.Length && char.IsAsciiDigit(text[i]); i++) mantissa = mantissa * 10 + (uint)(text[i] - '0');
        return i;
    }

    /// <summary>Four digits at once, as the four 16-bit parts of one integer.</summary>
    [MethodImpl(Simd.Inline)]
    private static bool TryReadFour(ReadOnlySpan<char> text, out ulong number)
    {
        const ulong Each = 0x0001_0001_0001_0001;
        const ulong PlaceValues = (1000UL << 48) | (100UL << 32) | (10UL << 16) | 1;
        number = 0;
        if (text.Length < 4 || !BitConverter.IsLittleEndian) return false;
        ref byte first = ref Unsafe.As<char, byte>(ref MemoryMarshal.GetReference(text));
        ulong digits = Unsafe.ReadUnaligned<ulong>(ref first) ^ ('0' * Each);
        number = (digits * PlaceValues) >> 48;

        // A part is a digit if it stays below 16 when 6 is added.
        ulong beyondNine = (digits | (digits + 6 * Each)) & (0xFFF0 * Each);
        return beyondNine == 0;
    }
}
