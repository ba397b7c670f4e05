using HetTest.Core.Input.Cells;
using HetTest.Core.Input.Summaries;

namespace HetTest.Core.Input;

internal enum RowStatus : byte
{
    Complete,

    /// <summary>A cell is missing among the numbers or the categories.</summary>
    Incomplete,

    /// <summary>A total, a mean or the like of other rows.</summary>
    Summary,

    /// <summary>The header once more, or its units. It does not count as dropped.</summary>
    Heading,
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
    IReadOnlyCollection<int> headingRows,
    CellOptions options,
    SourceTraits traits)
{
    public Header Header => header;

    /// <summary>The first rows of the columns that the analysis does not use, with no format settled.</summary>
    public IReadOnlyList<Column> Unused => unused.FirstRows;

    public int RowCount => columns.Values.FirstOrDefault()?.Count ?? 0;

    /// <summary>By the name that the user typed; null for a column that the analysis does not use.</summary>
    public Column? Find(string name) => columns.TryGetValue(header.Find(name), out Column? column) ? column : null;

    /// <summary>Whether a column that was not declared a category turns out to be one.</summary>
    public static bool HoldsCategories(Column column, Log log)
    {
        if (!IsText(column)) return false;
        if (DataChecks.AboutDates(column) is { } notice) log.WarnOfData(notice);
        return true;
    }

    /// <summary>Such a column names its rows, and is of no use as a category.</summary>
    public static bool HasLevelPerRow(int levelCount, int rowCount) => levelCount > 3 && levelCount > 0.75 * rowCount;

    /// <summary>Gives every cell its final value or level, and says which rows can be used.</summary>
    public RowStatus[] Settle(ColumnRoles roles, Log log)
    {
        IEnumerable<Column> withRole = roles.Numbers.Concat(roles.Categories).Concat(roles.Groups);
        Column[] bystanders = [.. unused.FirstRows, .. columns.Values.Except(withRole)];
        FormatEvidence evidence = new(roles.Numbers, bystanders, traits.Delimiter);
        SummaryRows summaries = new(columns.Values, unused.Labels);
        foreach (Column column in roles.Numbers) column.ReadPeriods();

        // A word among the numbers may be the label of a summary, and only the numbers can show that.
        if (summaries.IsEmpty || roles.Numbers.Any(IsText)) RefuseText(roles);
        NumberColumns numbers = new(evidence, options.Culture, log);
        foreach (Column column in roles.Numbers) numbers.SettleNumbers(column);
        Column[] amounts = [.. roles.Numbers.Where(MayAddUp)];
        IEnumerable<Column> wholeUnused = unused.FirstRows.Where(column => column.Count == RowCount && !column.IsText);
        List<int> summaryRows = summaries.Confirm(
            amounts, wholeUnused.Where(MayAddUp), [.. roles.Groups.Union(roles.Categories)], log);
        foreach (Column column in columns.Values) column.Erase(summaryRows);
        RefuseText(roles);

        foreach (Column column in roles.Numbers) numbers.Settle(column, !roles.NeverCategories.Contains(column));
        foreach (Column column in roles.Categories.Union(roles.Groups))
        {
            LevelColumns.Settle(column, evidence, isOnlyGroup: !roles.Categories.Contains(column), log);
        }
        RowStatus[] statuses = Statuses(roles, summaryRows, log);
        if (summaries.Suspect(amounts, statuses) is { } notice) log.WarnOfData(notice);
        return statuses;
    }

    /// <summary>Settles one more column as numbers, afterwards. Its missing cells drop no rows.</summary>
    public void SettleAlso(Column column, Log log)
    {
        if (column.Format is not null) return;
        column.ReadPeriods();
        RefuseText(new([column], [column], [], []));
        Column[] all = [.. columns.Values.Where(other => other.Format is not null), column];
        NumberColumns numbers = new(new(all, unused.FirstRows, traits.Delimiter), options.Culture, log);
        numbers.SettleNumbers(column);
        numbers.Settle(column, mayBeCategory: false);
    }

    /// <summary>Under a few numbers, Mean, SD and the like may well outnumber them.</summary>
    private static bool IsText(Column column)
    {
        if (!column.IsText || column.Tally.ValueKinds.Sum(column.Tally.CountOf) < 2) return column.IsText;
        int summaries = column.Labels.Count(label => SummaryLabels.Classify(label.AsSpan()) != LabelKind.None);
        return 2 * summaries <= column.Tally.CountOf(CellKind.Text);
    }

    private static bool MayAddUp(Column column) =>
        column.Tally.ValueKinds.All(kind => Cell.ValueKindOf(kind) is ValueKind.Number or ValueKind.Duration);

    private static void RefuseText(ColumnRoles roles)
    {
        foreach (Column column in roles.Numbers)
        {
            if (column.TextCells().FirstOrDefault() is not { } stray) continue;
            if (IsText(column)) throw CellFaults.HoldsText(column.Origin, stray);

            // Readings beside <LOD would be refused as categories too, unlike 0, 1, 2 and >2.
            bool repeats = column.Labels.Count > 0 && !HasLevelPerRow(column.Labels.Count, column.Count);
            bool mayBeCategory = !roles.NeverCategories.Contains(column) && (repeats || !stray.IsCensored);
            throw CellFaults.NotANumber(column.Origin, stray, mayBeCategory);
        }
    }

    private RowStatus[] Statuses(ColumnRoles roles, List<int> summaryRows, Log log)
    {
        RowStatus[] statuses = new RowStatus[RowCount];
        foreach (Column column in roles.Numbers.Union(roles.Categories))
        {
            bool isNumeric = roles.Numbers.Contains(column);
            int count = column.Tally.CountOf(CellKind.Empty);
            if (isNumeric) count += column.Tally.CountOf(CellKind.MissingWord);
            if (count == column.Count) throw NoRows(column);
            count -= summaryRows.Count + headingRows.Count;
            if (count == 0) continue;
            for (int row = 0; row < column.Count; row++)
            {
                bool isMissing = isNumeric ? double.IsNaN(column.ValueAt(row)) : column.CodeAt(row) < 0;
                if (isMissing) statuses[row] = RowStatus.Incomplete;
            }
            log.Verbose($"Column {Wording.Quote(column.Name)} is missing in {Wording.Count(count, "row")}.");
        }
        foreach (int row in summaryRows) statuses[row] = RowStatus.Summary;
        foreach (int row in headingRows) statuses[row] = RowStatus.Heading;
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
