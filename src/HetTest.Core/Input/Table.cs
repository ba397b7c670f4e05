using HetTest.Core.Input.Cells;
using HetTest.Core.Input.Totals;

namespace HetTest.Core.Input;

internal enum RowStatus : byte
{
    Complete,

    /// <summary>A cell is missing among the numbers or the categories.</summary>
    Incomplete,

    /// <summary>A line of totals, which is no observation.</summary>
    Total,
}

/// <summary>What an analysis needs each column for.</summary>
/// <param name="Numbers">The response's columns come first.</param>
/// <param name="NeverCategories">The numbers for which -Categorical would be no remedy.</param>
internal sealed record ColumnRoles(
    IReadOnlyList<Column> Numbers,
    IReadOnlyList<Column> NeverCategories,
    IReadOnlyList<Column> Categories,
    IReadOnlyList<Column> Groups);

/// <summary>What was kept of the columns that the analysis does not use.</summary>
/// <param name="FirstRows">Their first rows, as evidence of the formats.</param>
/// <param name="Labels">Their cells that speak of totals.</param>
internal sealed record UnusedColumns(IReadOnlyList<Column> FirstRows, IReadOnlyList<RowLabel> Labels);

/// <summary>The columns that were read from a source.</summary>
internal sealed class Table(
    Header header,
    IReadOnlyDictionary<int, Column> columns,
    UnusedColumns unused,
    CellOptions options,
    SourceTraits traits)
{
    public Header Header => header;

    public int RowCount => columns.Values.FirstOrDefault()?.Count ?? 0;

    /// <summary>By the name that the user typed; null for a column that the analysis does not use.</summary>
    public Column? Find(string name) => columns.TryGetValue(header.Find(name), out Column? column) ? column : null;

    /// <summary>Whether a column that was not declared a category turns out to be one.</summary>
    public static bool HoldsCategories(Column column, Log log)
    {
        if (!column.IsText) return false;
        if (DataChecks.AboutMonths(column) is { } notice) log.WarnOfData(notice);
        return true;
    }

    /// <summary>Gives every cell its final value or level, and says which rows can be used.</summary>
    public RowStatus[] Settle(ColumnRoles roles, Log log)
    {
        IEnumerable<Column> withRole = roles.Numbers.Concat(roles.Categories).Concat(roles.Groups);
        Column[] bystanders = [.. unused.FirstRows, .. columns.Values.Except(withRole)];
        FormatEvidence evidence = new(roles.Numbers, bystanders, traits.Delimiter);
        TotalRows totals = new(columns.Values, unused.Labels);

        // A word among the numbers may be the label of a total, and only the numbers can show that.
        RefuseText(roles, exceptIn: totals.Labelled());
        NumberColumns numbers = new(evidence, options.Culture, log);
        foreach (Column column in roles.Numbers) numbers.Settle(column, !roles.NeverCategories.Contains(column));
        Column[] amounts = [.. roles.Numbers.Where(MayAddUp)];
        IEnumerable<Column> wholeUnused = unused.FirstRows.Where(column => column.Count == RowCount && !column.IsText);
        List<int> totalRows = totals.Confirm(amounts.Concat(wholeUnused.Where(MayAddUp)), RowCount, log);
        foreach (Column column in columns.Values) column.Erase(totalRows);
        RefuseText(roles, exceptIn: []);

        foreach (Column column in roles.Numbers)
        {
            column.Format = column.Format! with { Largest = NumberColumns.Largest(column) };
        }
        foreach (Column column in roles.Categories.Union(roles.Groups))
        {
            LevelColumns.Settle(column, evidence, isOnlyGroup: !roles.Categories.Contains(column), log);
        }
        RowStatus[] statuses = Statuses(roles, totalRows, log);
        if (totals.Suspect(amounts, statuses) is { } notice) log.WarnOfData(notice);
        return statuses;
    }

    /// <summary>Settles one more column as numbers, afterwards. Its missing cells drop no rows.</summary>
    public void SettleAlso(Column column, Log log)
    {
        if (column.Format is not null) return;
        RefuseText(new([column], [column], [], []), exceptIn: []);
        Column[] numbers = [.. columns.Values.Where(other => other.Format is not null), column];
        FormatEvidence evidence = new(numbers, unused.FirstRows, traits.Delimiter);
        new NumberColumns(evidence, options.Culture, log).Settle(column, mayBeCategory: false);
    }

    private static bool MayAddUp(Column column) =>
        column.Tally.ValueKinds.All(kind => Cell.ValueKindOf(kind) is ValueKind.Number or ValueKind.Duration);

    private static void RefuseText(ColumnRoles roles, HashSet<int> exceptIn)
    {
        foreach (Column column in roles.Numbers)
        {
            if (column.Tally.FirstOf(CellKind.Text) is not { } first) continue;
            if (column.IsText) throw CellFaults.HoldsText(column.Origin, first);
            Example? stray = column.TextCells().FirstOrDefault(cell => !exceptIn.Contains(cell.Row));

            // A column does not keep the text of very many strays.
            if (exceptIn.Count == 0) stray ??= first;
            if (stray is null) continue;
            throw CellFaults.NotANumber(column.Origin, stray, mayBeCategory: !roles.NeverCategories.Contains(column));
        }
    }

    private RowStatus[] Statuses(ColumnRoles roles, List<int> totalRows, Log log)
    {
        RowStatus[] statuses = new RowStatus[RowCount];
        foreach (Column column in roles.Numbers.Union(roles.Categories))
        {
            bool isNumeric = roles.Numbers.Contains(column);
            int count = column.Tally.CountOf(CellKind.Empty);
            if (isNumeric) count += column.Tally.CountOf(CellKind.MissingWord);
            if (count == column.Count) throw NoRows(column);
            if (count == totalRows.Count) continue;
            for (int row = 0; row < column.Count; row++)
            {
                bool isMissing = isNumeric ? double.IsNaN(column.ValueAt(row)) : column.CodeAt(row) < 0;
                if (isMissing) statuses[row] = RowStatus.Incomplete;
            }
            string rows = Wording.Count(count - totalRows.Count, "row");
            log.Verbose($"Column {Wording.Quote(column.Name)} is missing in {rows}.");
        }
        foreach (int row in totalRows) statuses[row] = RowStatus.Total;
        return statuses;
    }

    private HetTestException NoRows(Column column)
    {
        string rows = RowCount == 1 ? "the only row" : $"all {Wording.Count(RowCount, "row")}";
        string formulas = traits.AddressOf is null
            ? ""
            : " If it holds formulas, open and save the workbook in Excel to compute them.";
        return new(ErrorId.NoRows,
            $"No rows are left: column {Wording.Quote(column.Name)} is missing in {rows}. " +
            $"Choose another column.{formulas}");
    }
}
