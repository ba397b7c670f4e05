using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;
using HetTest.Core.Numerics;

namespace HetTest.Core.Input.Cells;

/// <summary>
/// The cells of one column, copied as they arrive. Until all are in, nobody knows whether it holds numbers or
/// categories, or how its numbers are written; so it keeps both readings, and a tally for <see cref="NumberColumns"/>.
/// </summary>
internal sealed class Column
{
    /// <summary>Beyond so many distinct values a column is plainly numeric, and its labels are given up.</summary>
    private const int MostValueLabels = 1000;
    private const int MostStraysKept = 100_000;

    private readonly CellOptions options;
    private readonly ChunkedList<double> values = new();
    private readonly ChunkedList<CellKind> kinds = new();
    private readonly Dictionary<int, sbyte> dayShifts = [];
    private readonly LocalDays localDays = new();
    private LabelTable? labels;

    /// <summary>The text cells of a column that has given up its labels.</summary>
    private Dictionary<int, string> strays = [];
    private bool takesShortCut;

    public Column(ColumnOrigin origin, bool isDeclaredCategory, CellOptions options)
    {
        Origin = origin;
        Markers = new(options);
        IsDeclaredCategory = isDeclaredCategory;
        this.options = options;
        labels = new(options.Culture, Markers);
    }

    public string Name => Origin.Name;

    public ColumnOrigin Origin { get; }

    /// <summary>Whether the labels will be needed however many of them look like numbers.</summary>
    public bool IsDeclaredCategory { get; }

    public MissingMarkers Markers { get; }

    public CellTally Tally { get; } = new();

    /// <summary>Set when the column is settled as numbers; null for categories.</summary>
    public CellFormat? Format { get; set; }

    public int Count => values.Count;

    /// <summary>The distinct cells that are not empty, in order of first appearance; none if plainly numeric.</summary>
    public IReadOnlyList<string> Labels => labels?.Labels ?? [];

    /// <summary>
    /// Whether words prevail both among the cells and among the distinct values. Otherwise they are strays in a numeric
    /// column, and reading that as categories would give nonsense.
    /// </summary>
    public bool IsText => labels is not null
        && Tally.CountOf(CellKind.Text) > Tally.ValueKinds.Sum(Tally.CountOf)
        && 2 * labels.ValueCount <= Labels.Count;

    public CellKind KindAt(int row) => kinds[row];

    /// <summary>NaN where the cell is missing.</summary>
    public ref double ValueAt(int row) => ref values[row];

    /// <summary>Null unless the cell holds words.</summary>
    public string? TextAt(int row)
    {
        if (kinds[row] != CellKind.Text) return null;
        return labels is null ? (strays.TryGetValue(row, out string? text) ? text : "") : Labels[CodeAt(row)];
    }

    /// <summary>An index into <see cref="Labels"/>, or -1 where the cell is missing.</summary>
    public int CodeAt(int row) => labels!.CodeAt(row);

    /// <summary>As <see cref="Cell.DayShift"/>.</summary>
    public int DayShiftAt(int row) => dayShifts.TryGetValue(row, out sbyte shift) ? shift : 0;

    /// <summary>The cells that hold words, in order.</summary>
    public IEnumerable<Example> TextCells()
    {
        if (!Tally.Has(CellKind.Text)) return [];
        return Enumerable.Range(0, Count).Where(row => kinds[row] == CellKind.Text)
            .Select(row => new Example(row, TextAt(row)!));
    }

    [MethodImpl(Simd.Hot)]
    public void AddText(ReadOnlySpan<char> text)
    {
        if (takesShortCut)
        {
            double value = PlainNumber.Read(text, out CellKind kind);
            if (kind != CellKind.Text && Tally.Has(kind))
            {
                Tally.AddAnother(kind);
                values.Add(value);
                kinds.Add(kind);
                return;
            }
        }
        AddAnyText(CellReader.Trim(text));
    }

    /// <summary>Adds a cell of any .NET type.</summary>
    public void Add(object? value)
    {
        if (value is null or DBNull or string || !CellReader.TryConvert(value, out Cell cell))
        {
            AddText((value as string ?? CellReader.Label(value)).AsSpan());
            return;
        }
        if (!cell.HasValue || IsMarker(value, cell))
        {
            AddAnyText([]);
            return;
        }
        string label = labels is null && Tally.Has(cell.Kind) ? "" : CellReader.Label(value);
        labels?.Add(label, cell);
        if (labels is not null) localDays.Add(label, value);
        Store(cell, label.AsSpan());
    }

    /// <summary>To be called once, when all rows are in.</summary>
    public void Finish()
    {
        if (localDays.AreAllOf(Labels)) labels?.Relabel(localDays.DayOf);
    }

    /// <summary>Makes cells missing, and forgets the labels that only they had.</summary>
    public void Erase(IReadOnlyCollection<int> rows)
    {
        foreach (int row in rows)
        {
            Replace(row, Cell.Empty, "");
            if (labels is not null) labels.CodeAt(row) = LabelTable.NoCode;
        }
        if (rows.Count > 0) labels?.Relabel(label => label);
        Tally.RemoveUnitsOf(rows);
    }

    /// <summary>For a column that is wanted as numbers: makes dates of cells such as 2015Q4.</summary>
    public void ReadPeriods()
    {
        if (!IsText) return;
        Cell?[] periods = [.. Labels.Select(Timestamps.StartOfPeriod)];
        foreach (Example cell in TextCells())
        {
            if (periods[CodeAt(cell.Row)] is { } period) Replace(cell.Row, period, cell.Text);
        }
    }

    /// <summary>For ids: 1.0 is 1, and TRUE is True. But 1.10 may not be 1.1, and 1.000 may be a thousand.</summary>
    public void MergeSpellingsOfValues() => labels?.Relabel(label => CellReader.Parse(label.AsSpan()).Kind switch
    {
        CellKind.Boolean => label.ToUpperInvariant(),
        CellKind.PointNumber or CellKind.CommaNumber => Regex.Replace(label, "[.,]0+$", ""),
        _ => label,
    });

    private void Replace(int row, Cell cell, string text)
    {
        Tally.Remove(kinds[row]);
        Tally.Add(cell, row, text.AsSpan());
        kinds[row] = cell.Kind;
        values[row] = cell.Value;
    }

    [MethodImpl(Simd.Hot)]
    private void AddAnyText(ReadOnlySpan<char> text)
    {
        if (text.Length > Limits.CellLength) throw CellFaults.TooLong(Origin, Count);
        if (text.IsEmpty)
        {
            labels?.AddEmpty();
            Store(Cell.Empty, text);
        }
        else
        {
            Store(labels?.Add(text) ?? ReadUnlabelled(text), text);
        }
    }

    [MethodImpl(Simd.Inline)]
    private Cell ReadUnlabelled(ReadOnlySpan<char> text)
    {
        Cell cell = CellReader.Parse(text, options.Culture);
        if (!Markers.IsEmpty && Markers.Match(text, cell)) return Cell.Empty;
        if (cell.Kind == CellKind.Text && strays.Count < MostStraysKept) strays[Count] = text.ToString();
        return cell;
    }

    private bool IsMarker(object value, Cell cell) =>
        !Markers.IsEmpty && Markers.Match((CellReader.LocalDayLabel(value) ?? CellReader.Label(value)).AsSpan(), cell);

    [MethodImpl(Simd.Inline)]
    private void Store(Cell cell, ReadOnlySpan<char> text)
    {
        Tally.Add(cell, Count, text);
        if (cell.DayShift != 0) dayShifts[Count] = cell.DayShift;
        values.Add(cell.Value);
        kinds.Add(cell.Kind);
        if (labels?.ValueCount > MostValueLabels && !IsDeclaredCategory) GiveUpLabels();
    }

    private void GiveUpLabels()
    {
        strays = TextCells().Take(MostStraysKept).ToDictionary(cell => cell.Row, cell => cell.Text);
        labels = null;
        takesShortCut = Markers.IsEmpty;
    }
}

/// <summary>Where a column stands in its source, for messages that point at a cell. Rows are indexed from 0.</summary>
/// <param name="Ordinal">The column's place in the header.</param>
internal sealed record ColumnOrigin(string Name, int Ordinal, SourceTraits Traits)
{
    /// <summary>"row 6", or in a workbook "row 6 (cell B7)".</summary>
    public string Row(int row) => $"row {row + 1}{Address(row)}";

    /// <summary>"row 6 of column 'x'", or in a workbook "row 6 of column 'x' (cell B7)".</summary>
    public string Place(int row) => $"row {row + 1} of column {Wording.Quote(Name)}{Address(row)}";

    /// <summary><see cref="Place"/>, to start a sentence.</summary>
    public string CapitalPlace(int row) => Wording.Capital(Place(row));

    private string Address(int row) => Traits.AddressOf is { } addressOf ? $" (cell {addressOf(row, Ordinal)})" : "";
}
