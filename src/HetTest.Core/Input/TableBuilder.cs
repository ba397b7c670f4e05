using System.Globalization;
using System.Runtime.CompilerServices;
using HetTest.Core.Input.Cells;
using HetTest.Core.Input.Summaries;
using HetTest.Core.Numerics;

namespace HetTest.Core.Input;

/// <summary>What the user said about the way that cells are written.</summary>
/// <param name="MissingValues">Further markers of a missing cell, as text or as numbers.</param>
internal sealed record CellOptions(CultureInfo? Culture = null, IReadOnlyList<string>? MissingValues = null);

/// <summary>The columns that an analysis takes from a header, by their ordinals.</summary>
/// <param name="Categories">Those that hold categories, however many of their cells look like numbers.</param>
internal sealed record ColumnChoice(IReadOnlyCollection<int> Used, IReadOnlyCollection<int> Categories);

/// <summary>
/// Collects a source's rows into a <see cref="Table"/>. Columns that are not used are read for the first rows only, as
/// evidence of the formats; beyond those, the few where the label of a total would stand are only watched for one.
/// </summary>
internal sealed class TableBuilder(IReadOnlyList<string> named, Func<Header, ColumnChoice> choose, CellOptions options)
    : IRowSink
{
    public const int SampleRows = 500;
    private const int SampleColumns = 100;
    private const int WatchedColumns = 3;

    private Header header = new([]);
    private SourceTraits traits = new();
    private UsedSlot[] used = [];
    private UnusedSlot[] unused = [];
    private int rowCount;

    public IReadOnlyList<string> NamedColumns => named;

    public bool WantsEveryColumn { get; init; }

    public CellSlot[] Slots { get; private set; } = [];

    public void Begin(Header header, SourceTraits traits)
    {
        this.header = header;
        this.traits = traits;
        rowCount = 0;
        ColumnChoice choice = choose(header);
        Column ColumnAt(int ordinal) =>
            new(new(header.Names[ordinal], ordinal, traits), choice.Categories.Contains(ordinal), options);

        IEnumerable<int> others = Enumerable.Range(0, header.Names.Count).Except(choice.Used).Take(SampleColumns);
        used = [.. choice.Used.Select(ordinal => new UsedSlot(ColumnAt(ordinal)))];
        unused = [.. others.Select(ordinal => new UnusedSlot(ColumnAt(ordinal)))];
        Slots = [.. used, .. unused];
    }

    [MethodImpl(Simd.Inline)]
    public void EndRow()
    {
        rowCount++;
        if (rowCount == SampleRows) EndSample();
    }

    public Table Build(Log log)
    {
        if (rowCount == 0)
        {
            throw new HetTestException(
                ErrorId.NoRows, "The data has a header but no rows. Check the export that made it.");
        }

        // Codes such as 1.2 in a column of categories say nothing of how the numbers are written.
        Column[] sample = [.. unused.Select(slot => slot.Column).Where(column => !column.IsDeclaredCategory)];
        Column[] columns = [.. used.Select(slot => slot.Column)];
        HashSet<int> headings = [.. new HeadingRows(columns, sample, unused.SelectMany(s => s.NamedRows), log).Rows];
        foreach (Column column in columns.Concat(sample)) column.Erase([.. headings.Where(row => row < column.Count)]);
        foreach (Column column in columns) column.Finish();

        IEnumerable<RowLabel> labels = unused.SelectMany(slot => slot.Labels);
        UnusedColumns rest = new(sample, [.. labels.Where(label => !headings.Contains(label.Row))]);
        return new(header, columns.ToDictionary(column => column.Origin.Ordinal), rest, headings, options, traits);
    }

    /// <summary>The label of a total stands first in its row, or in place of a name, or else of a date.</summary>
    private void EndSample()
    {
        UnusedSlot[] names = Array.FindAll(unused, slot => slot.Column.Tally.Has(CellKind.Text));
        IEnumerable<UnusedSlot> likely = names.Length > 0 ? names : unused.Where(slot => slot.HasOnlyDates);
        IEnumerable<UnusedSlot> watched = unused.Where(slot => slot.Ordinal == 0).Union(likely).Take(WatchedColumns);
        Slots = [.. used, .. watched];
    }

    private sealed class UsedSlot(Column column) : CellSlot(column.Origin.Ordinal)
    {
        public Column Column => column;

        [MethodImpl(Simd.Hot)]
        public override void AddText(ReadOnlySpan<char> text) => column.AddText(text);

        public override void Add(object? value) => column.Add(value);
    }

    private sealed class UnusedSlot(Column column) : CellSlot(column.Origin.Ordinal)
    {
        /// <summary>A cell need not be read to its end, and is not held to the limit on a cell's length.</summary>
        private const int SampleLength = 1000;

        private int row;

        public Column Column => column;

        public List<RowLabel> Labels { get; } = [];

        /// <summary>The rows that hold the column's own name.</summary>
        public List<int> NamedRows { get; } = [];

        public bool HasOnlyDates => column.Tally.ValueKinds.All(kind => Cell.ValueKindOf(kind) == ValueKind.Date);

        [MethodImpl(Simd.Hot)]
        public override void AddText(ReadOnlySpan<char> text)
        {
            if (row < SampleRows) column.AddText(text.Slice(0, Math.Min(text.Length, SampleLength)));
            ReadOnlySpan<char> label = CellReader.Trim(text);
            LabelKind kind = SummaryLabels.Classify(label);
            if (kind != LabelKind.None) Labels.Add(new(row, kind, label.ToString()));
            if (!label.IsEmpty && label.SequenceEqual(column.Name.AsSpan())) NamedRows.Add(row);
            row++;
        }

        public override void Add(object? value)
        {
            if (value is string text)
            {
                AddText(text.AsSpan());
                return;
            }
            if (row < SampleRows) column.Add(value);
            row++;
        }
    }
}
