using System.Text.RegularExpressions;

namespace HetTest.Core.Input.Workbooks;

/// <summary>What a formula takes from its own column.</summary>
/// <param name="Shape">The formula without its references, which filling it down leaves the same.</param>
/// <param name="IsAggregate">Whether it takes a range, or more cells than an interpolation does.</param>
internal sealed record CellFormula(string Shape, int FirstRow, int LastRow, bool IsAggregate)
{
    private const string Address = @"(?<cell>\$?[A-W]?[A-Z]{1,2}\$?[0-9]{1,7})";

    /// <summary>Quoted text and references to other sheets are matched too, so that they pass for nothing.</summary>
    private static readonly Regex References = new(
        $""" "[^"]*" | '[^']*' | \[[^\]]*\] | ![$\w:]+ | (?<![\w$.]) {Address} (:{Address})? (?![\w(!\[]) """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture | RegexOptions.IgnoreCase);

    /// <summary>One that takes nothing from its own column.</summary>
    public static CellFormula Elsewhere { get; } = new("", -1, -1, IsAggregate: false);

    /// <summary>A cell that sums up a table, whatever it holds.</summary>
    public static CellFormula OfTable { get; } = Elsewhere with { IsAggregate = true };

    /// <param name="home">The cell for which the text was written.</param>
    /// <param name="cell">The same, or one that shares its formula.</param>
    public static CellFormula Parse(string text, CellAddress home, CellAddress cell)
    {
        if (!text.Contains(':') && !text.Contains(CellAddress.LettersOf(home.Column))) return Elsewhere;
        CellAddress Moved(string reference)
        {
            (int row, int column) = CellAddress.Parse(reference);
            if (reference.LastIndexOf('$') <= 0) row += cell.Row - home.Row;
            return new(row, reference[0] == '$' ? column : column + cell.Column - home.Column);
        }

        List<CellArea> areas = [];
        string shape = References.Replace(text, match =>
        {
            CaptureCollection ends = match.Groups["cell"].Captures;
            if (ends.Count > 0) areas.Add(new(Moved(ends[0].Value), Moved(ends[ends.Count - 1].Value)));
            return "";
        });
        return Of(shape, areas, cell.Column);
    }

    public static CellFormula Of(string shape, IEnumerable<CellArea> areas, int column)
    {
        List<CellArea> own = [.. areas.Where(area => area.HasColumn(column)).Distinct()];
        if (own.Count == 0) return Elsewhere;
        bool isAggregate = own.Count > 2 || own.Exists(area => area.IsTall);
        return new(shape, own.Min(area => area.First.Row), own.Max(area => area.Last.Row), isAggregate);
    }

    /// <summary>Whether it is the formula above, filled down, as in a running sum or a moving average.</summary>
    public bool Continues(CellFormula? above) =>
        above?.Shape == Shape && LastRow == above.LastRow + 1 && FirstRow >= above.FirstRow;
}

/// <summary>Takes out the cells in which a sheet sums up their own column, and the rows that hold only such.</summary>
/// <param name="used">The columns of the analysis.</param>
internal sealed class SummaryFormulas(HashSet<int> used)
{
    private readonly HashSet<CellAddress> summaries = [];
    private readonly List<CellAddress> told = [];

    public IEnumerable<SheetRow> Remove(IEnumerable<SheetRow> rows)
    {
        SheetRow? above = null;
        SheetRow? row = null;
        foreach (SheetRow? below in rows.Append(null))
        {
            if (row is not null && (row.Formulas is null || Keeps(row, above, below))) yield return row;
            (above, row) = (row, below);
        }
    }

    public void Tell(Log log)
    {
        if (told.Count == 0) return;
        log.WarnOfData(new Notice(
            $"Left out the summaries in {Wording.List(told, cell => $"{cell}", most: 10)} of the sheet, which are " +
            "computed from their own columns. If one is an observation, put its value in place of its formula."));
    }

    private static CellFormula? FormulaAt(SheetRow? row, int column) =>
        row?.Formulas is { } formulas && formulas.TryGetValue(column, out CellFormula? formula) ? formula : null;

    private bool Keeps(SheetRow row, SheetRow? above, SheetRow? below)
    {
        List<int>? columns = null;
        foreach (KeyValuePair<int, CellFormula> entry in row.Formulas!)
        {
            if (IsSummary(entry.Value, entry.Key, above, below)) (columns ??= []).Add(entry.Key);
        }
        if (columns is null) return true;
        summaries.UnionWith(columns.Select(column => new CellAddress(row.Index, column)));

        // Numbers that were typed beside it are data: of a longer column, or of the table beside a panel of figures.
        List<int> numbers = [.. row.FilledColumns.Where(column => row[column] is not string)];
        bool hasData = numbers.Exists(column => used.Contains(column) && FormulaAt(row, column) is null);
        bool isWholeRow = !hasData && (columns.Exists(used.Contains) || 2 * columns.Count >= numbers.Count);
        IEnumerable<int> leftOut = (isWholeRow ? numbers : columns).Where(used.Contains);
        told.AddRange(leftOut.Select(column => new CellAddress(row.Index, column)));
        columns.ForEach(row.Clear);
        return !isWholeRow && row.FilledColumns.Any();
    }

    private bool IsSummary(CellFormula formula, int column, SheetRow? above, SheetRow? below)
    {
        // As a relative standard deviation is made of two summaries.
        bool IsSummaryAt(int row) => summaries.Contains(new(row, column));
        if (!formula.IsAggregate && !(IsSummaryAt(formula.FirstRow) && IsSummaryAt(formula.LastRow))) return false;
        return !formula.Continues(FormulaAt(above, column)) && FormulaAt(below, column)?.Continues(formula) != true;
    }
}
