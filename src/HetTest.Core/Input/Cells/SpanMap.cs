using System.Runtime.CompilerServices;
using HetTest.Core.Numerics;

namespace HetTest.Core.Input.Cells;

/// <summary>A dictionary that is searched without making a string, as .NET's own is only from version 9.</summary>
internal sealed class SpanMap<T>
{
    private const int FirstBits = 4;
    private const ulong GoldenRatio = 0x9E37_79B9_7F4A_7C15;
    private const ulong IsHash = 1UL << 63;

    // Open addressing, and never more than half full.
    private Entry[] entries = new Entry[1 << FirstBits];
    private int bits = FirstBits;
    private int count;

    [MethodImpl(Simd.Hot)]
    public bool TryGetValue(ReadOnlySpan<char> key, out T value)
    {
        ulong tag = TagOf(key);
        for (int place = PlaceOf(tag); entries[place].Key is { } other; place = After(place))
        {
            if (entries[place].Tag != tag || (tag >= IsHash && !key.SequenceEqual(other.AsSpan()))) continue;
            value = entries[place].Value;
            return true;
        }
        value = default!;
        return false;
    }

    /// <summary>The key must be new.</summary>
    public void Add(string key, T value)
    {
        Put(new(TagOf(key.AsSpan()), key, value));
        count++;
        if (2 * count > entries.Length) Grow();
    }

    /// <summary>A short key is its own tag, which spares a trip to memory for its string. Others are hashed.</summary>
    [MethodImpl(Simd.Inline)]
    private static ulong TagOf(ReadOnlySpan<char> key)
    {
        ulong packed = 1;
        ulong hash = 1;
        int allBits = 0;
        foreach (char c in key)
        {
            packed = (packed << 7) | c;
            hash = (hash + c) * GoldenRatio;
            allBits |= c;
        }
        bool isShortAscii = key.Length <= 8 && allBits < 128;
        return isShortAscii ? packed : hash | IsHash;
    }

    [MethodImpl(Simd.Inline)]
    private int PlaceOf(ulong tag) => (int)((tag * GoldenRatio) >> (64 - bits));

    [MethodImpl(Simd.Inline)]
    private int After(int place) => (place + 1) & (entries.Length - 1);

    private void Put(Entry entry)
    {
        int place = PlaceOf(entry.Tag);
        while (entries[place].Key is not null) place = After(place);
        entries[place] = entry;
    }

    private void Grow()
    {
        Entry[] old = entries;
        bits++;
        entries = new Entry[1 << bits];
        foreach (Entry entry in old)
        {
            if (entry.Key is not null) Put(entry);
        }
    }

    private readonly record struct Entry(ulong Tag, string? Key, T Value);
}
