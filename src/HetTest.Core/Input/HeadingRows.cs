using System.Text.RegularExpressions;
using HetTest.Core.Input.Cells;

namespace HetTest.Core.Input;

/// <summary>
/// Finds the rows that belong to the header: units or types right under it, and its repetitions where files were
/// joined, with the titles and units around those.
/// </summary>
internal sealed class HeadingRows
{
    private const int MostInRun = 10;

    /// <summary>What one column alone must show, since its first number may be mistyped.</summary>
    private const string UnitOrType = @"^[(\[].*[)\]]$|[/%°]|^\p{L}{1,3}$|^(?i)(int|float|double|real|decimal|num)";

    private readonly IReadOnlyList<Column> used;
    private readonly Column[] valueColumns;
    private readonly SortedSet<int> rows = [];

    /// <param name="unused">Their first rows.</param>
    /// <param name="namedRows">The rows in which an unused column holds its own name.</param>
    public HeadingRows(IReadOnlyList<Column> used, IEnumerable<Column> unused, IEnumerable<int> namedRows, Log log)
    {
        this.used = used;
        valueColumns = [.. used.Concat(unused).Where(column => column.Tally.ValueKinds.Any() && !IsCategory(column))];
        IEnumerable<Column> numeric = used.Intersect(valueColumns);
        IEnumerable<int> withWords = numeric.Take(1).SelectMany(column => column.TextCells()).Select(cell => cell.Row);
        foreach (int row in withWords.Union(namedRows).Where(row => used.All(column => HoldsName(column, row))))
        {
            rows.UnionWith([row, .. Run(row - 1, step: -1), .. Run(row + 1, step: 1)]);
        }
        Header names = new([.. used.Concat(unused).Select(column => column.Name)]);
        bool HoldsNames(int row) =>
            used.Count > 1 && used.All(column => column.TextAt(row) is { } text && names.Contains(text));
        if (withWords.Except(rows).Where(HoldsNames).ToList() is [var first, ..]) throw Reordered(first);
        if (rows.Count > 0) log.Verbose($"Left out {Wording.Count(rows.Count, "row")} where the header is repeated.");
        AddUnits(log);
    }

    public IReadOnlyCollection<int> Rows => rows;

    private int RowCount => used[0].Count;

    /// <summary>A few rows of words do not make one of a short column of numbers.</summary>
    private static bool IsCategory(Column column) =>
        column.IsDeclaredCategory || (column.IsText && column.Tally.CountOf(CellKind.Text) > MostInRun);

    /// <summary>To drop this row would leave the cells below it under the wrong names.</summary>
    private static HetTestException Reordered(int row) => new(
        ErrorId.NotANumber,
        $"Row {row + 1} repeats the header in another order, as when different files are joined. " +
        "Pipe each file through Import-Csv instead, which goes by the names.");

    /// <summary>A name such as 2025 has been read as a number.</summary>
    private static bool HoldsName(Column column, int row) => column.TextAt(row) is { } text
        ? new Header([text]).Contains(column.Name)
        : CellReader.Parse(column.Name.AsSpan()) is var name
            && name.Kind == column.KindAt(row) && name.Value.Equals(column.ValueAt(row));

    /// <summary>The rows from this one on that have words, and no value, in the columns of values.</summary>
    private IEnumerable<int> Run(int first, int step) => Enumerable.Range(0, MostInRun)
        .Select(i => first + i * step)
        .TakeWhile(row => row >= 0 && row < RowCount && HasOnlyWords(row));

    private bool HasOnlyWords(int row)
    {
        CellKind[] kinds = [.. valueColumns.Where(column => row < column.Count).Select(column => column.KindAt(row))];
        bool namesColumn = used.Any(column => used.Any(other => other != column && other.Name == column.TextAt(row)));
        return kinds.Max(kind => (CellKind?)kind) == CellKind.Text && !namesColumn;
    }

    /// <summary>A faulty first observation has a level or a marker that others share, or a cell such as 1O.5.</summary>
    private void AddUnits(Log log)
    {
        foreach (int row in Run(0, step: 1).Except(rows).ToList())
        {
            string[] words = [.. valueColumns.Select(column => column.TextAt(row)).OfType<string>()];
            bool isMistyped = words.All(word => word.TrimStart('<', '>', '-', ' ') is [>= '0' and <= '9', ..]);
            if (isMistyped || (words is [var only] && !Regex.IsMatch(only, UnitOrType))) return;
            if (used.Any(column => RecursInData(column, row))) return;
            rows.Add(row);
            string message = $"Row {row + 1} ({Wording.List(words, 3)}) was left out as the columns' units or types.";
            if (words.Length > 1) log.Verbose(message);
            else log.Warn(new Notice($"{message} If it is an observation, correct it."));
        }
    }

    private bool RecursInData(Column column, int row) => column.TextAt(row) is { } level
        && column.TextCells().Any(cell => cell.Text == level && !rows.Contains(cell.Row) && !HasOnlyWords(cell.Row));
}
