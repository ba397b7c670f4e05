using System.Globalization;
using System.Runtime.CompilerServices;
using HetTest.Core.Numerics;

namespace HetTest.Core.Input.Cells;

/// <summary>
/// The cells of one column, copied as they arrive. Until all are in, nobody knows whether it holds numbers or
/// categories, or how its numbers are written; so it keeps both readings, and a tally for <see cref="ColumnFormat"/>.
/// </summary>
/// <param name="isCategory">Whether the labels will be needed however many of them look like numbers.</param>
internal sealed class Column(ColumnOrigin origin, bool isCategory, CultureInfo? culture)
{
    private const int MostNumericLabels = 1000;
    private const int KindCount = (int)CellKind.Boolean + 1;

    private readonly ChunkedList<double> values = new();
    private readonly ChunkedList<CellKind> kinds = new();
    private readonly int[] counts = new int[KindCount];
    private readonly Example?[] examples = new Example?[KindCount];
    private readonly List<string> labels = [];
    private readonly Dictionary<string, (int Code, Cell Cell)> known = new(StringComparer.Ordinal);
    private ChunkedList<int>? codes = new();
    private (string Sign, Example Example)? unit;

    public string Name => origin.Name;

    public ColumnOrigin Origin => origin;

    /// <summary>Set when the column is settled as numbers; null for categories.</summary>
    public CellFormat? Format { get; set; }

    public string? Unit => unit?.Sign;

    public int Count => values.Count;

    /// <summary>The distinct cells that are not empty, in order of first appearance; none for a plainly numeric column.</summary>
    public IReadOnlyList<string> Labels => labels;

    public int NumericLabelCount { get; private set; }

    public bool HasLabels => codes is not null;

    /// <summary>Two cells in different currencies, or one in percent and one in a currency, if there are any.</summary>
    public (Example First, Example Second)? UnitClash { get; private set; }

    /// <summary>Of the cells with a percent sign, as a fraction.</summary>
    public double LargestPercentage { get; private set; }

    public int CountOf(CellKind kind) => counts[(int)kind];

    public Example? FirstOf(CellKind kind) => examples[(int)kind];

    public CellKind KindAt(int row) => kinds[row];

    /// <summary>NaN where the cell is missing.</summary>
    public ref double ValueAt(int row) => ref values[row];

    /// <summary>An index into <see cref="Labels"/>, or -1 where the cell is empty.</summary>
    public int CodeAt(int row) => codes![row];

    [MethodImpl(Simd.Hot)]
    public void AddText(ReadOnlySpan<char> text)
    {
        double value = codes is null && counts[(int)CellKind.PointNumber] > 0 ? NumberText.PlainDecimal(text) : double.NaN;
        if (double.IsNaN(value)) AddAnyText(CellReader.Trim(text));
        else Append(CellKind.PointNumber, value);
    }

    /// <summary>Adds a cell of any .NET type.</summary>
    public void Add(object? value)
    {
        if (value is null or DBNull or string || !CellReader.TryConvert(value, out Cell cell))
        {
            AddText((value as string ?? CellReader.Label(value)).AsSpan());
            return;
        }
        string label = codes is null && FirstOf(cell.Kind) is not null ? "" : CellReader.Label(value);
        if (codes is not null && cell.HasValue) Intern(label, cell);
        Store(cell, label.AsSpan());
    }

    [MethodImpl(Simd.Hot)]
    private void AddAnyText(ReadOnlySpan<char> text)
    {
        if (text.Length > Limits.CellLength) throw TooLong();
        Store(codes is null || text.IsEmpty ? CellReader.Parse(text, culture) : Intern(text.ToString(), null), text);
    }

    private HetTestException TooLong() => new(ErrorId.LimitExceeded,
        $"Row {Count + 1} of column {Wording.Quote(Name)} is longer than the limit of {Wording.Count(Limits.CellLength)} characters. Look for a quote that is never closed.");

    private Cell Intern(string label, Cell? typed)
    {
        if (!known.TryGetValue(label, out (int Code, Cell Cell) entry) && !known.TryGetValue(label = CellReader.Normalize(label), out entry))
        {
            known[label] = entry = (labels.Count, CellReader.Parse(label.AsSpan(), culture));
            labels.Add(label);
            if ((typed ?? entry.Cell).HasValue) NumericLabelCount++;
        }
        codes!.Add(entry.Code);
        if (NumericLabelCount > MostNumericLabels && !isCategory)
        {
            codes = null;
            labels.Clear();
            known.Clear();
        }
        return entry.Cell;
    }

    [MethodImpl(Simd.Inline)]
    private void Store(Cell cell, ReadOnlySpan<char> text)
    {
        if (cell.Kind == CellKind.Empty) codes?.Add(-1);
        if (counts[(int)cell.Kind] == 0) examples[(int)cell.Kind] = new Example(Count, text.ToString());
        if (cell.Unit is not null) NoteUnit(cell.Unit, cell.Value, text);
        Append(cell.Kind, cell.Value);
    }

    [MethodImpl(Simd.Inline)]
    private void Append(CellKind kind, double value)
    {
        counts[(int)kind]++;
        values.Add(value);
        kinds.Add(kind);
    }

    private void NoteUnit(string sign, double value, ReadOnlySpan<char> text)
    {
        if (sign == "%") LargestPercentage = Math.Max(LargestPercentage, Math.Abs(value));
        if (unit is not { } first) unit = (sign, new Example(Count, text.ToString()));
        else if (sign != first.Sign) UnitClash ??= (first.Example, new Example(Count, text.ToString()));
    }

    /// <summary>A cell to show in a message.</summary>
    internal sealed record Example(int Index, string Text)
    {
        public override string ToString() => $"{Wording.Quote(Text)} in row {Index + 1}";
    }
}
