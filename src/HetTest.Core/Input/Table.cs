using HetTest.Core.Input.Cells;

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

/// <summary>The columns that were read from a source.</summary>
internal sealed class Table(
    Header header,
    IReadOnlyDictionary<int, Column> columns,
    IReadOnlyList<Column> witnesses,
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
        if (!ColumnFormat.IsText(column)) return false;
        foreach (string doubt in DataDoubts.AboutMonths(column)) log.Doubt(new Remark(doubt));
        return true;
    }

    /// <summary>Gives every cell its final value or level, and says which rows can be used.</summary>
    public RowStatus[] Settle(ColumnRoles roles, Log log)
    {
        ColumnFormat format = new(witnesses, options.Culture, traits.Delimiter, log.Detail);
        foreach (Column column in roles.Numbers) format.ReadAsNumbers(column, !roles.NeverCategories.Contains(column));
        foreach (Column column in roles.Categories.Union(roles.Groups))
        {
            log.Detail($"Column {Wording.Quote(column.Name)}: categories, with {Wording.Count(column.Labels.Count, "level")}.");
            Action<Notice> tell = roles.Categories.Contains(column) ? log.Doubt : log.Warn;
            foreach (string doubt in DataDoubts.AboutLevels(column)) tell(new Remark(doubt));
        }
        bool[] isMissing = MissingCells(roles, log);
        foreach (string doubt in DataDoubts.AboutTotals(roles.Numbers.Take(2), isMissing)) log.Doubt(new Remark(doubt));
        return Array.ConvertAll(isMissing, missing => missing ? RowStatus.Incomplete : RowStatus.Complete);
    }

    private bool[] MissingCells(ColumnRoles roles, Log log)
    {
        bool[] isMissing = new bool[RowCount];
        foreach (Column column in roles.Numbers.Union(roles.Categories))
        {
            bool isNumeric = roles.Numbers.Contains(column);
            int count = column.CountOf(CellKind.Empty) + (isNumeric ? column.CountOf(CellKind.MissingWord) : 0);
            if (count == 0) continue;
            if (count == column.Count)
            {
                throw new HetTestException(ErrorId.NoRows,
                    $"No rows are left: column {Wording.Quote(column.Name)} is missing in every row. Choose another column; or, if it holds a workbook's formulas, open and save that in Excel to compute them.");
            }
            for (int row = 0; row < column.Count; row++) isMissing[row] |= isNumeric ? double.IsNaN(column.ValueAt(row)) : column.CodeAt(row) < 0;
            log.Detail($"Column {Wording.Quote(column.Name)} is missing in {Wording.Count(count, "row")}.");
        }
        return isMissing;
    }
}
