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

    /// <summary>For when all rows are in. The new names must differ from each other.</summary>
    public void Rename(Func<string, string> rename) => labels = labels.ConvertAll(label => rename(label));

    /// <summary>For when all rows are in: forgets the labels that no row has any more.</summary>
    public void DropUnused()
    {
        List<string> used = [];
        int?[] newCodes = new int?[labels.Count];
        for (int row = 0; row < codes.Count; row++)
        {
            int old = codes[row];
            if (old == NoCode) continue;
            if (newCodes[old] is null)
            {
                newCodes[old] = used.Count;
                used.Add(labels[old]);
            }
            codes[row] = newCodes[old]!.Value;
        }
        labels = used;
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
