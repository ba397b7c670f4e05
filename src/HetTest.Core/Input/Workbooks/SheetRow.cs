using System.Globalization;
using System.Runtime.CompilerServices;
using HetTest.Core.Input.Cells;
using HetTest.Core.Numerics;

namespace HetTest.Core.Input.Workbooks;

/// <summary>
/// The cells of one row: numbers, dates, time spans, booleans, text, or <see cref="Uncomputed"/>.
/// An error such as #N/A is its text, and an empty cell is null. Rows and columns count from 0.
/// </summary>
/// <param name="formulas">By column; null if there are none.</param>
internal sealed class SheetRow(int index, object?[] cells, Dictionary<int, CellFormula>? formulas)
{
    /// <summary>A formula whose result is not in the file. Libraries leave the computing to Excel.</summary>
    public static readonly object Uncomputed = new();

    public int Index => index;

    public int Width => cells.Length;

    public Dictionary<int, CellFormula>? Formulas => formulas;

    public IEnumerable<int> FilledColumns => Enumerable.Range(0, Width).Where(IsFilled);

    public object? this[int column] => column < cells.Length ? cells[column] : null;

    public bool IsFilled(int column) => this[column] is not null;

    public bool IsWord(int column) => this[column] is string text && CellReader.IsWord(text);

    public string Label(int column) => this[column] == Uncomputed ? "" : CellReader.Label(this[column]);

    public void Clear(int column) => cells[column] = null;

    public TextRow ToText(int firstColumn = 0) =>
        new([.. Enumerable.Range(0, Width).Skip(firstColumn).Select(Label)], IsQuoted: [], Index);

    /// <summary>Collects the cells of one row after another.</summary>
    public sealed class Builder
    {
        private readonly List<object?> cells = [];
        private Dictionary<int, CellFormula>? formulas;

        [MethodImpl(Simd.Hot)]
        public void Set(int column, object? value, CellFormula? formula)
        {
            if (value is null || (value is string text && string.IsNullOrWhiteSpace(text))) return;
            while (cells.Count <= column) cells.Add(null);
            cells[column] = value;
            if (formula is not null) (formulas ??= [])[column] = formula;
        }

        /// <summary>Null for a blank row.</summary>
        public SheetRow? Finish(int index)
        {
            if (cells.Count == 0) return null;
            SheetRow row = new(index, [.. cells], formulas);
            cells.Clear();
            formulas = null;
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

    public static string LettersOf(int column) =>
        column < 0 ? "" : LettersOf(column / Letters - 1) + (char)('A' + column % Letters);

    public override string ToString() => LettersOf(Column) + (Row + 1).ToString(CultureInfo.InvariantCulture);
}

/// <summary>A rectangle of cells. Of merged ones, only the first stores the value.</summary>
internal readonly record struct CellArea(CellAddress First, CellAddress Last)
{
    public IEnumerable<int> Columns => Enumerable.Range(First.Column, Math.Max(0, Last.Column - First.Column + 1));

    public bool IsWide => Last.Column > First.Column;

    public bool IsTall => Last.Row > First.Row;

    /// <summary>From "B2:C9" or "B2".</summary>
    public static CellArea Parse(string area) =>
        new(CellAddress.Parse(area.Split(':')[0]), CellAddress.Parse(area.Split(':')[^1]));

    public bool HasColumn(int column) => First.Column <= column && column <= Last.Column;
}
