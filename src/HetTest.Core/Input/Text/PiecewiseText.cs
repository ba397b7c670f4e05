using System.Runtime.CompilerServices;
using HetTest.Core.Numerics;

namespace HetTest.Core.Input.Text;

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
