using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;
using HetTest.Core.Numerics;

namespace HetTest.Core.Input.Cells;

/// <summary>A cell to show in a message.</summary>
internal sealed record Example(int Row, string Text)
{
    /// <summary>Whether it only says that a value lies beyond a limit, as &lt;0.5 and BDL do.</summary>
    public bool IsCensored => Regex.IsMatch(Text, "^(?i)([<>≤≥][^<>]*|[BLU]?LO[DQ]|[AB]LQ|B[DQ]L)$");
}

/// <summary>What a column's cells have shown of the way that it is written.</summary>
internal sealed class CellTally
{
    private const int KindCount = (int)CellKind.Boolean + 1;

    private readonly int[] counts = new int[KindCount];
    private readonly Example?[] examples = new Example?[KindCount];
    private readonly List<string> missingWords = [];
    private readonly List<(string Unit, Example Cell)> firstWithUnit = [];
    private readonly Dictionary<string, int> unitCounts = [];

    /// <summary>The currencies and percent signs, each with its first cell.</summary>
    public IReadOnlyList<(string Unit, Example Cell)> Units => firstWithUnit;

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
        if (cell.Unit is not null) AddUnit(cell.Unit, cell.Value, row, text);
        if (cell.Kind == CellKind.MissingWord) AddMissingWord(text);
        AddAnother(cell.Kind);
    }

    /// <summary>For a cell without a unit, of a kind that has occurred.</summary>
    [MethodImpl(Simd.Inline)]
    public void AddAnother(CellKind kind) => counts[(int)kind]++;

    /// <summary>Takes back a cell, so that another can be added in its place.</summary>
    public void Remove(CellKind kind) => counts[(int)kind]--;

    /// <summary>Forgets a unit that starts in these rows, unless they are too few to hold all its cells.</summary>
    public void RemoveUnitsOf(IReadOnlyCollection<int> rows) =>
        firstWithUnit.RemoveAll(first => unitCounts[first.Unit] <= rows.Count && rows.Contains(first.Cell.Row));

    private void AddUnit(string unit, double value, int row, ReadOnlySpan<char> text)
    {
        if (unit == Cell.Percent) LargestPercentage = Math.Max(LargestPercentage, Math.Abs(value));
        if (!unitCounts.TryGetValue(unit, out int count)) firstWithUnit.Add((unit, new(row, text.ToString())));
        unitCounts[unit] = count + 1;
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
