using System.Globalization;
using System.Runtime.CompilerServices;
using HetTest.Core.Input.Cells;
using HetTest.Core.Numerics;

namespace HetTest.Core.Input;

/// <summary>What the user said about the way that cells are written.</summary>
/// <param name="MissingValues">Further markers of a missing cell, as text or as numbers.</param>
internal sealed record CellOptions(CultureInfo? Culture = null, IReadOnlyList<string>? MissingValues = null);

/// <summary>The columns that an analysis takes from a header, by their ordinals.</summary>
/// <param name="Categories">Those that hold categories, however many of their cells look like numbers.</param>
internal sealed record ColumnChoice(IReadOnlyCollection<int> Used, IReadOnlyCollection<int> Categories);

/// <summary>
/// Collects a source's rows into a <see cref="Table"/>. Columns that are not used are read for the first rows only,
/// as witnesses to the number and date formats.
/// </summary>
internal sealed class TableBuilder(IReadOnlyList<string> named, Func<Header, ColumnChoice> choose, CellOptions options)
    : IRowSink
{
    public const int WitnessRows = 500;
    private const int WitnessColumns = 100;

    private Header header = new([]);
    private SourceTraits traits = new();
    private ColumnChoice choice = new([], []);
    private ColumnSlot[] all = [];
    private int rowCount;

    public IReadOnlyList<string> NamedColumns => named;

    public bool WantsEveryColumn { get; init; }

    public CellSlot[] Slots { get; private set; } = [];

    public void Begin(Header header, SourceTraits traits)
    {
        (this.header, this.traits, rowCount) = (header, traits, 0);
        choice = choose(header);
        IEnumerable<int> witnesses = Enumerable.Range(0, header.Names.Count).Except(choice.Used).Take(WitnessColumns);
        all = [.. choice.Used.Concat(witnesses).Select(SlotFor)];
        Slots = [.. all];
    }

    [MethodImpl(Simd.Inline)]
    public void EndRow()
    {
        if (++rowCount == WitnessRows) Slots = [.. all.Where(slot => slot.IsUsed)];
    }

    public Table Build()
    {
        if (rowCount == 0)
        {
            throw new HetTestException(
                ErrorId.NoRows, "The data has a header but no rows. Check the export that made it.");
        }
        var used = all.Where(slot => slot.IsUsed).ToDictionary(slot => slot.Ordinal, slot => slot.Column);

        // Codes such as 1.2 in a column of categories say nothing of how the numbers are written.
        Column[] witnesses = [.. all.Where(slot => !choice.Categories.Contains(slot.Ordinal)).Select(s => s.Column)];
        return new(header, used, witnesses, options, traits);
    }

    private ColumnSlot SlotFor(int ordinal)
    {
        ColumnOrigin origin = new(header.Names[ordinal], ordinal, traits);
        Column column = new(origin, choice.Categories.Contains(ordinal), options.Culture);
        return new(ordinal, column, choice.Used.Contains(ordinal));
    }

    private sealed class ColumnSlot(int ordinal, Column column, bool isUsed) : CellSlot(ordinal)
    {
        private const int WitnessLength = 1000;

        public Column Column => column;

        public bool IsUsed => isUsed;

        /// <summary>A witness need not be read to its end, and is not held to the limit on a cell's length.</summary>
        [MethodImpl(Simd.Hot)]
        public override void AddText(ReadOnlySpan<char> text) =>
            column.AddText(isUsed || text.Length <= WitnessLength ? text : text.Slice(0, WitnessLength));

        public override void Add(object? value)
        {
            if (value is string text) AddText(text.AsSpan());
            else column.Add(value);
        }
    }
}
