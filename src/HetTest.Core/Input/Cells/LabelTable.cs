using System.Globalization;
using System.Runtime.CompilerServices;
using HetTest.Core.Numerics;

namespace HetTest.Core.Input.Cells;

/// <summary>The distinct texts of a column, each read once, and the level of every row.</summary>
internal sealed class LabelTable(CultureInfo? culture, MissingMarkers markers)
{
    public const int NoCode = -1;

    private readonly ChunkedList<int> codes = new();
    private readonly SpanMap<Reading> readings = new();
    private List<string> labels = [];

    /// <summary>In order of first appearance.</summary>
    public IReadOnlyList<string> Labels => labels;

    /// <summary>The labels that can be read as numbers, dates and the like.</summary>
    public int ValueCount { get; private set; }

    public ref int CodeAt(int row) => ref codes[row];

    public void AddEmpty() => codes.Add(NoCode);

    /// <summary>Adds a row of trimmed text that is not empty.</summary>
    [MethodImpl(Simd.Hot)]
    public Cell Add(ReadOnlySpan<char> text)
    {
        if (!readings.TryGetValue(text, out Reading reading)) reading = Read(text.ToString(), null);
        codes.Add(reading.Code);
        return reading.Cell;
    }

    /// <summary>Adds a row that came as an object.</summary>
    public void Add(string label, Cell typed) => codes.Add(Read(label, typed).Code);

    /// <summary>For when all rows are in. Labels that get one name merge, and those that no row has are lost.</summary>
    public void Relabel(Func<string, string> rename)
    {
        Dictionary<string, int> renamed = [];
        int?[] newCodes = new int?[labels.Count];
        int CodeOf(string name) => renamed.TryGetValue(name, out int code) ? code : renamed[name] = renamed.Count;
        for (int row = 0; row < codes.Count; row++)
        {
            int old = codes[row];
            if (old != NoCode) codes[row] = newCodes[old] ??= CodeOf(rename(labels[old]));
        }
        labels = [.. renamed.OrderBy(entry => entry.Value).Select(entry => entry.Key)];
    }

    private Reading Read(string text, Cell? typed)
    {
        if (readings.TryGetValue(text.AsSpan(), out Reading reading)) return reading;
        Cell cell = CellReader.Parse(text.AsSpan(), culture);
        string label = CellReader.LevelName(text, cell);
        if (label != text)
        {
            reading = Read(label, typed);
        }
        else if (markers.Match(label.AsSpan(), cell))
        {
            reading = new(NoCode, Cell.Empty);
        }
        else
        {
            reading = new(labels.Count, cell);
            labels.Add(label);
            if ((typed ?? cell).HasValue) ValueCount++;
        }
        readings.Add(text, reading);
        return reading;
    }

    private readonly record struct Reading(int Code, Cell Cell);
}

/// <summary>
/// Local times are labelled in UTC, so that the hour that comes twice in autumn makes two levels. But a column of
/// nothing but local midnights holds days, and in UTC each would be named after the day before in half the world.
/// </summary>
internal sealed class LocalDays
{
    private readonly Dictionary<string, string> dayOfLabel = new(StringComparer.Ordinal);

    public void Add(string label, object value)
    {
        if (CellReader.LocalDayLabel(value) is { } day) dayOfLabel[label] = day;
    }

    public bool AreAllOf(IReadOnlyList<string> labels) => dayOfLabel.Count > 0 && labels.All(dayOfLabel.ContainsKey);

    public string DayOf(string label) => dayOfLabel[label];
}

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
