using System.Runtime.CompilerServices;
using HetTest.Core.Numerics;

namespace HetTest.Core.Input.Cells;

/// <summary>A list that grows by chunks, so that a long column is never copied and leaves no garbage.</summary>
internal sealed class ChunkedList<T>
    where T : struct
{
    private const int FirstLength = 64;
    private const int Shift = 17;
    private const int ChunkLength = 1 << Shift;

    private T[][] chunks = [new T[FirstLength]];
    private int capacity = FirstLength;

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
