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
    private char last = '\n';

    // The decoded characters that are still to be produced.
    private int start;
    private int end;

    public FileText(Stream stream, FileEncoding encoding)
    {
        this.stream = stream;
        this.encoding = encoding;
        bytes = new byte[Math.Min(BlockLength, stream.Length + 1)];
        chars = new char[encoding.Current.GetMaxCharCount(MostBytesHeldBack + bytes.Length) + 1];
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
        if (last == '\0' || chars.AsSpan(0, end).IndexOf('\0') >= 0) DropPadding();
        else if (end > 0) last = chars[end - 1];
        return byteCount > 0 || end > 0;
    }

    /// <summary>
    /// Loggers fill a file with NULs before they write to it. A run of them is dropped at either end of a line. Within
    /// one it may stand for lost text, so one NUL stays, lest two halves make a number.
    /// </summary>
    private void DropPadding()
    {
        char[] block = chars.AsSpan(0, end).ToArray();
        end = 0;
        foreach (char c in block)
        {
            if (c == '\0' && last is '\n' or '\r') continue;
            if (last == '\0' && c is not ('\0' or '\n' or '\r')) chars[end++] = last;
            if (c != '\0') chars[end++] = c;
            last = c;
        }
    }
}

/// <summary>Text whose lines are changed one by one on their way to the CSV library.</summary>
internal sealed class RewrittenLines(TextReader text, Func<string, string> rewrite) : PiecewiseText
{
    private readonly StringBuilder line = new();

    protected override bool TryProduce(out ReadOnlyMemory<char> next)
    {
        line.Clear();
        int character = text.Read();
        bool hasLine = character >= 0;

        // The CSV library refuses a line that is beyond the limit, so no more of it need be held.
        while (character is >= 0 and not '\n' && line.Length <= Limits.RecordLength)
        {
            line.Append((char)character);
            character = text.Read();
        }
        next = hasLine ? (rewrite(line.ToString()) + "\n").AsMemory() : default;
        return hasLine;
    }
}

/// <summary>Text that is produced a piece at a time, in the form that the CSV library reads.</summary>
internal abstract class PiecewiseText : TextReader
{
    private ReadOnlyMemory<char> piece;

    public sealed override int Peek() => HasMore() ? piece.Span[0] : -1;

    public sealed override int Read()
    {
        int next = Peek();
        if (next >= 0) piece = piece.Slice(1);
        return next;
    }

    [MethodImpl(Simd.Hot)]
    public sealed override int Read(char[] buffer, int index, int count)
    {
        int copied = 0;
        while (copied < count && HasMore())
        {
            int length = Math.Min(piece.Length, count - copied);
            piece.Span.Slice(0, length).CopyTo(buffer.AsSpan(index + copied));
            piece = piece.Slice(length);
            copied += length;
        }
        return copied;
    }

    /// <summary>False at the end of the text. A piece may be empty.</summary>
    protected abstract bool TryProduce(out ReadOnlyMemory<char> next);

    [MethodImpl(Simd.Inline)]
    private bool HasMore()
    {
        while (piece.IsEmpty)
        {
            if (!TryProduce(out piece)) return false;
        }
        return true;
    }
}
