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

    public FileText(Stream stream, FileEncoding encoding)
    {
        this.stream = stream;
        this.encoding = encoding;
        bytes = new byte[Math.Min(BlockLength, stream.Length + 1)];
        chars = new char[encoding.Current.GetMaxCharCount(MostBytesHeldBack + bytes.Length)];
        decoder = encoding.Current.GetDecoder();
        stream.Position = encoding.MarkLength;
    }

    protected override bool TryProduce(out ReadOnlyMemory<char> next)
    {
        int byteCount = stream.Read(bytes, 0, bytes.Length);
        Encoding assumed = encoding.Current;
        encoding.Examine(bytes.AsSpan(0, byteCount));
        if (encoding.Current != assumed) decoder = encoding.Current.GetDecoder();

        int charCount = decoder.GetChars(bytes, 0, byteCount, chars, 0, flush: byteCount == 0);
        next = chars.AsMemory(0, UnifyLineEnds(chars.AsSpan(0, charCount)));
        return byteCount > 0 || charCount > 0;
    }

    /// <summary>Works in place, and returns the new length.</summary>
    [MethodImpl(Simd.Hot)]
    private int UnifyLineEnds(Span<char> text)
    {
        int length = 0;
        Span<char> rest = text;
        while (!rest.IsEmpty)
        {
            if (isAfterCarriageReturn && rest[0] == '\n') rest = rest.Slice(1);
            int end = rest.IndexOf('\r');
            isAfterCarriageReturn = end >= 0;
            if (isAfterCarriageReturn) rest[end] = '\n';

            int taken = isAfterCarriageReturn ? end + 1 : rest.Length;
            rest.Slice(0, taken).CopyTo(text.Slice(length));
            rest = rest.Slice(taken);
            length += taken;
        }
        return length;
    }
}
