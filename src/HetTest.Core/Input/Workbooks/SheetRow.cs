using System.Globalization;
using System.Runtime.CompilerServices;
using HetTest.Core.Input.Cells;
using HetTest.Core.Numerics;

namespace HetTest.Core.Input.Workbooks;

/// <summary>
/// The cells of one row: numbers, dates, time spans, booleans, text, or <see cref="UncomputedFormulas.Cell"/>.
/// An error such as #N/A is its text, and an empty cell is null. Rows and columns count from 0.
/// </summary>
internal sealed class SheetRow(int index, object?[] cells)
{
    public int Index => index;

    public int Width => cells.Length;

    public IEnumerable<int> FilledColumns => Enumerable.Range(0, Width).Where(IsFilled);

    public bool IsAllText => Array.TrueForAll(cells, cell => cell is null or string);

    public object? this[int column] => column < cells.Length ? cells[column] : null;

    public bool IsFilled(int column) => this[column] is not null;

    /// <summary>Whether the cell is text that spells no number, date or missing value.</summary>
    public bool IsWord(int column) =>
        this[column] is string text && CellReader.Parse(CellReader.Trim(text.AsSpan())).Kind == CellKind.Text;

    public string Label(int column) => this[column] == UncomputedFormulas.Cell ? "" : CellReader.Label(this[column]);

    public string[] Labels(int width) => [.. Enumerable.Range(0, width).Select(Label)];

    /// <summary>Collects the cells of one row after another.</summary>
    public sealed class Builder
    {
        private readonly List<object?> cells = [];

        [MethodImpl(Simd.Hot)]
        public void Set(int column, object? value)
        {
            if (value is null || (value is string text && string.IsNullOrWhiteSpace(text))) return;
            while (cells.Count <= column) cells.Add(null);
            cells[column] = value;
        }

        /// <summary>Null for a blank row.</summary>
        public SheetRow? Finish(int index)
        {
            if (cells.Count == 0) return null;
            SheetRow row = new(index, [.. cells]);
            cells.Clear();
            return row;
        }
    }
}

/// <summary>A cell's place, counted from 0. It prints as Excel shows it: row 6 of column 1 is B7.</summary>
internal readonly record struct CellAddress(int Row, int Column)
{
    private const int Letters = 26;
    private const int MostColumns = 16_384;

    public static CellAddress Parse(string address)
    {
        string digits = string.Concat(address.Where(char.IsDigit));
        return new(int.Parse(digits, CultureInfo.InvariantCulture) - 1, ColumnOf(address));
    }

    [MethodImpl(Simd.Hot)]
    public static int ColumnOf(string address)
    {
        int number = 0;
        foreach (char c in address)
        {
            if (c == '$') continue;
            if (!char.IsLetter(c) || number > MostColumns) break;
            number = number * Letters + char.ToUpperInvariant(c) - 'A' + 1;
        }
        if (number is > 0 and <= MostColumns) return number - 1;
        throw new InvalidDataException($"{Wording.Quote(address)} is not the address of a cell.");
    }

    public override string ToString()
    {
        string letters = "";
        for (int rest = Column; rest >= 0; rest = rest / Letters - 1) letters = (char)('A' + rest % Letters) + letters;
        return letters + (Row + 1).ToString(CultureInfo.InvariantCulture);
    }
}
