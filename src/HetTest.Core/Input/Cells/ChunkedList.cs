using System.Runtime.CompilerServices;
using HetTest.Core.Numerics;

namespace HetTest.Core.Input.Cells;

/// <summary>A list that grows by chunks, so that a long column is never copied and leaves no garbage.</summary>
internal sealed class ChunkedList<T>
    where T : struct
{
    private const int Shift = 17, ChunkLength = 1 << Shift;
    private T[][] chunks = [new T[64]];
    private int capacity = 64;

    public int Count { get; private set; }

    public ref T this[int index]
    {
        [MethodImpl(Simd.Inline)]
        get => ref chunks[index >> Shift][index & (ChunkLength - 1)];
    }

    [MethodImpl(Simd.Inline)]
    public void Add(T item)
    {
        if (Count == capacity) Grow();
        this[Count++] = item;
    }

    private void Grow()
    {
        if (Count < ChunkLength) Array.Resize(ref chunks[0], 2 * Count);
        else chunks = [.. chunks, new T[ChunkLength]];
        capacity = chunks.Length * chunks[0].Length;
    }
}
