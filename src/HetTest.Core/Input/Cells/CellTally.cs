using System.Runtime.CompilerServices;
using HetTest.Core.Numerics;

namespace HetTest.Core.Input.Cells;

/// <summary>A cell to show in a message.</summary>
internal sealed record Example(int Row, string Text);

/// <summary>What a column's cells have shown of the way that it is written.</summary>
internal sealed class CellTally
{
    private const int KindCount = (int)CellKind.Boolean + 1;

    private readonly int[] counts = new int[KindCount];
    private readonly Example?[] examples = new Example?[KindCount];
    private readonly List<string> missingWords = [];
    private Example? firstWithUnit;

    /// <summary>The first currency or percent sign.</summary>
    public string? Unit { get; private set; }

    /// <summary>Two cells in different currencies, or one in percent and one in a currency, if there are any.</summary>
    public (Example First, Example Second)? UnitClash { get; private set; }

    /// <summary>Of the cells with a percent sign, as a fraction.</summary>
    public double LargestPercentage { get; private set; }

    /// <summary>NA and its kin, as they were spelled.</summary>
    public IReadOnlyList<string> MissingWords => missingWords;

    /// <summary>The kinds of cell with a value that occur.</summary>
    public IEnumerable<CellKind> ValueKinds =>
        Enumerable.Range(0, KindCount).Select(i => (CellKind)i).Where(kind => kind > CellKind.Text && Has(kind));

    [MethodImpl(Simd.Inline)]
    public bool Has(CellKind kind) => counts[(int)kind] > 0;

    public int CountOf(CellKind kind) => counts[(int)kind];

    public Example? FirstOf(CellKind kind) => Has(kind) ? examples[(int)kind] : null;

    [MethodImpl(Simd.Inline)]
    public void Add(Cell cell, int row, ReadOnlySpan<char> text)
    {
        if (!Has(cell.Kind)) examples[(int)cell.Kind] = new(row, text.ToString());
        if (cell.Unit is not null) AddUnit(cell, row, text);
        if (cell.Kind == CellKind.MissingWord) AddMissingWord(text);
        AddAnother(cell.Kind);
    }

    /// <summary>For a cell without a unit, of a kind that has occurred.</summary>
    [MethodImpl(Simd.Inline)]
    public void AddAnother(CellKind kind) => counts[(int)kind]++;

    /// <summary>Counts a cell of this kind as empty from now on.</summary>
    public void Erase(CellKind kind)
    {
        counts[(int)kind]--;
        counts[(int)CellKind.Empty]++;
    }

    private void AddUnit(Cell cell, int row, ReadOnlySpan<char> text)
    {
        if (cell.Unit == Cell.Percent) LargestPercentage = Math.Max(LargestPercentage, Math.Abs(cell.Value));
        Unit ??= cell.Unit;
        firstWithUnit ??= new(row, text.ToString());
        if (cell.Unit != Unit) UnitClash ??= (firstWithUnit, new(row, text.ToString()));
    }

    private void AddMissingWord(ReadOnlySpan<char> text)
    {
        foreach (string word in missingWords)
        {
            if (text.SequenceEqual(word.AsSpan())) return;
        }
        missingWords.Add(text.ToString());
    }
}
