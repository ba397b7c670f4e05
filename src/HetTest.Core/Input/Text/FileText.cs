using System.Runtime.CompilerServices;
using System.Text;
using HetTest.Core.Numerics;

namespace HetTest.Core.Input.Text;

/// <summary>
/// A file's characters from its start, with a line feed for every kind of line end. The CSV library needs that: its
/// vectorised code splits only at the first kind that it meets.
/// </summary>
internal sealed class FileText : PiecewiseText
{
    private const int BlockLength = 1 << 16;

    // The decoder holds back the bytes of a character that the block's end has cut.
    private const int MostBytesHeldBack = 3;

    private readonly Stream stream;
    private readonly FileEncoding encoding;
    private readonly byte[] bytes;
    private readonly char[] chars;
    private Decoder decoder;
    private bool isAfterCarriageReturn;

    // The decoded characters that are still to be produced.
    private int start;
    private int end;

    public FileText(Stream stream, FileEncoding encoding)
    {
        this.stream = stream;
        this.encoding = encoding;
        bytes = new byte[Math.Min(BlockLength, stream.Length + 1)];
        chars = new char[encoding.Current.GetMaxCharCount(MostBytesHeldBack + bytes.Length)];
        decoder = encoding.Current.GetDecoder();
        stream.Position = encoding.MarkLength;
    }

    /// <summary>A piece ends at the next carriage return, made a line feed, or else with the block.</summary>
    [MethodImpl(Simd.Hot)]
    protected override bool TryProduce(out ReadOnlyMemory<char> next)
    {
        next = default;
        if (start == end) return DecodeBlock();
        if (isAfterCarriageReturn && chars[start] == '\n') start++;

        int carriageReturn = chars.AsSpan(start, end - start).IndexOf('\r');
        isAfterCarriageReturn = carriageReturn >= 0;
        if (isAfterCarriageReturn) chars[start + carriageReturn] = '\n';
        next = chars.AsMemory(start, isAfterCarriageReturn ? carriageReturn + 1 : end - start);
        start += next.Length;
        return true;
    }

    private bool DecodeBlock()
    {
        int byteCount = stream.Read(bytes, 0, bytes.Length);
        Encoding assumed = encoding.Current;
        encoding.Examine(bytes.AsSpan(0, byteCount));
        if (encoding.Current != assumed) decoder = encoding.Current.GetDecoder();

        start = 0;
        end = decoder.GetChars(bytes, 0, byteCount, chars, 0, flush: byteCount == 0);
        return byteCount > 0 || end > 0;
    }
}
