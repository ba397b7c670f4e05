using System.Globalization;
using System.Runtime.CompilerServices;
using HetTest.Core.Numerics;

namespace HetTest.Core.Input.Cells;

/// <summary>The distinct texts of a column, each read once, and the level of every row.</summary>
internal sealed class LabelTable(CultureInfo? culture, MissingMarkers markers)
{
    public const int NoCode = -1;
    private const int RecentBits = 11;

    private readonly ChunkedList<int> codes = new();
    private readonly Dictionary<string, Spelling> spellings = new(StringComparer.Ordinal);

    // In front of the dictionary, which cannot be searched without making a string.
    private readonly Spelling?[] recent = new Spelling?[1 << RecentBits];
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
        ref Spelling? spelling = ref recent[PlaceOf(text)];
        if (spelling is null || !text.SequenceEqual(spelling.Text.AsSpan())) spelling = Find(text.ToString(), null);
        codes.Add(spelling.Code);
        return spelling.Cell;
    }

    /// <summary>Adds a row that came as an object.</summary>
    public void Add(string label, Cell typed) => codes.Add(Find(label, typed).Code);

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

    [MethodImpl(Simd.Inline)]
    private static int PlaceOf(ReadOnlySpan<char> text)
    {
        const uint GoldenRatio = 0x9E3779B9;
        uint hash = 0;
        foreach (char c in text) hash = hash * 31 + c;
        return (int)((hash * GoldenRatio) >> (32 - RecentBits));
    }

    private Spelling Find(string text, Cell? typed)
    {
        if (spellings.TryGetValue(text, out Spelling? known)) return known;
        Cell cell = CellReader.Parse(text.AsSpan(), culture);
        string label = CellReader.LevelName(text, cell);
        Spelling spelling;
        if (label != text)
        {
            spelling = Find(label, typed) with { Text = text };
        }
        else if (markers.Match(label.AsSpan(), cell))
        {
            spelling = new(text, NoCode, Cell.Empty);
        }
        else
        {
            spelling = new(text, labels.Count, cell);
            labels.Add(label);
            if ((typed ?? cell).HasValue) ValueCount++;
        }
        spellings[text] = spelling;
        return spelling;
    }

    private sealed record Spelling(string Text, int Code, Cell Cell);
}
