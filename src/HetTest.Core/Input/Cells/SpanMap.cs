using System.Runtime.CompilerServices;
using HetTest.Core.Numerics;

namespace HetTest.Core.Input.Cells;

/// <summary>A dictionary that is searched without making a string, as .NET's own is only from version 9.</summary>
internal sealed class SpanMap<T>
{
    private const int FirstBits = 4;

    // Open addressing, and never more than half full.
    private Entry[] entries = new Entry[1 << FirstBits];
    private int bits = FirstBits;
    private int count;

    [MethodImpl(Simd.Inline)]
    public bool TryGetValue(ReadOnlySpan<char> key, out T value)
    {
        ref Entry entry = ref Find(key);
        value = entry.Value;
        return entry.Key is not null;
    }

    /// <summary>The key must be new.</summary>
    public void Add(string key, T value)
    {
        Find(key.AsSpan()) = new(key, value);
        if (2 * ++count > entries.Length) Grow();
    }

    /// <summary>The key's entry, or the free one where it belongs.</summary>
    [MethodImpl(Simd.Hot)]
    private ref Entry Find(ReadOnlySpan<char> key)
    {
        const ulong GoldenRatio = 0x9E37_79B9_7F4A_7C15;
        ulong hash = 1;
        foreach (char c in key) hash = (hash + c) * GoldenRatio;
        int place = (int)(hash >> (64 - bits));
        while (entries[place].Key is { } other && !key.SequenceEqual(other.AsSpan()))
        {
            place = (place + 1) & (entries.Length - 1);
        }
        return ref entries[place];
    }

    private void Grow()
    {
        Entry[] old = entries;
        bits++;
        entries = new Entry[1 << bits];
        foreach (Entry entry in old)
        {
            if (entry.Key is not null) Find(entry.Key.AsSpan()) = entry;
        }
    }

    private readonly record struct Entry(string? Key, T Value);
}
