using HetTest.Core.Input.Cells;

namespace HetTest.Core.Input.Totals;

/// <summary>
/// Finds lines of totals and subtotals, which would pass for observations. A row is left out only if both its label and
/// its arithmetic show it to be one. Either alone draws a doubt.
/// </summary>
internal sealed class TotalRows
{
    /// <summary>Each further column that is searched throughout adds false alarms.</summary>
    private const int ColumnsSearched = 2;

    private readonly List<RowLabel> labels;

    /// <param name="used">The columns of the analysis.</param>
    /// <param name="unusedLabels">The labels that stood in the other columns.</param>
    public TotalRows(IEnumerable<Column> used, IEnumerable<RowLabel> unusedLabels)
    {
        IEnumerable<RowLabel> all = used.SelectMany(LabelsIn).Concat(unusedLabels);
        IEnumerable<RowLabel> strongestFirst = all.OrderBy(label => label.Row).ThenByDescending(label => label.Kind);
        labels = [.. strongestFirst.GroupBy(label => label.Row).Select(row => row.First())];
        if (labels.TrueForAll(label => label.Kind == LabelKind.Statistic)) labels.Clear();
    }

    /// <summary>The rows whose labels suggest a total or the like.</summary>
    public HashSet<int> Labelled() => [.. labels.Select(label => label.Row)];

    /// <summary>The rows to leave out, in order.</summary>
    /// <param name="columns">Those with numbers, used or not.</param>
    public List<int> Confirm(IEnumerable<Column> columns, int rowCount, Log log)
    {
        if (labels.Count == 0) return [];
        List<RowLabel> closing = ClosingStatistics(rowCount);
        labels.RemoveAll(label => label.Kind == LabelKind.Statistic && !closing.Contains(label));
        HashSet<int> rows = [.. columns.SelectMany(column => new LabelledTotals(column, labels).Confirmed())];
        if (rows.Count == 0) return [];

        if (closing.Exists(label => rows.Contains(label.Row - 1) || rows.Contains(label.Row + 1)))
        {
            rows.UnionWith(closing.Select(label => label.Row));
        }
        log.WarnOfData(new TotalsLeftOut([.. labels.Where(label => rows.Contains(label.Row))]));
        labels.RemoveAll(label => rows.Contains(label.Row));
        return [.. rows.OrderBy(row => row)];
    }

    /// <summary>Among the rows that are still in use, those that may be totals; null if there are none.</summary>
    /// <param name="numbers">The response comes first.</param>
    public Notice? Suspect(IReadOnlyList<Column> numbers, RowStatus[] statuses)
    {
        bool IsUsed(int row) => statuses[row] == RowStatus.Complete;
        foreach (Column column in numbers.Take(ColumnsSearched))
        {
            List<int> rows = UnlabelledTotals.Anywhere(column).FindAll(IsUsed);
            if (rows.Count > 0) return new PossibleTotals(rows, column.Name);
        }
        int last = Array.LastIndexOf(statuses, RowStatus.Complete);
        if (last >= 0 && UnlabelledTotals.InLastRow(numbers, last) is { } summed)
        {
            return new PossibleTotals([last], summed.Name);
        }

        List<RowLabel> left = labels.FindAll(label => label.Kind >= LabelKind.Mention && IsUsed(label.Row));
        if (left.Count == 0) return null;
        bool isAtEitherEnd = left[^1].Row == last || left[0].Row == Array.IndexOf(statuses, RowStatus.Complete);
        bool isAlone = left is [{ Kind: LabelKind.Total }] && isAtEitherEnd;
        bool hasTotals = Array.IndexOf(statuses, RowStatus.Total) >= 0;
        bool isAmongTotals = hasTotals && left.Exists(label => label.Kind == LabelKind.Total);
        bool isHalf = numbers.Any(column => new LabelledTotals(column, labels).BalanceTheRest);
        return isAlone || isAmongTotals || isHalf ? new UnconfirmedTotals(left) : null;
    }

    private static IEnumerable<RowLabel> LabelsIn(Column column)
    {
        if (!column.Tally.Has(CellKind.Text)) return [];

        // Most columns of categories need no pass over their rows.
        bool mayHaveLabel = column.Labels.Count == 0 || column.Labels.Any(label => KindOf(label) != LabelKind.None);
        if (!mayHaveLabel) return [];
        return column.TextCells()
            .Select(cell => new RowLabel(cell.Row, KindOf(cell.Text), cell.Text))
            .Where(label => label.Kind != LabelKind.None);
    }

    private static LabelKind KindOf(string text) => TotalLabels.Classify(text.AsSpan());

    /// <summary>The averages and the like among the labelled rows that end the table.</summary>
    private List<RowLabel> ClosingStatistics(int rowCount)
    {
        IEnumerable<RowLabel> fromEnd = Enumerable.Reverse(labels);
        IEnumerable<RowLabel> closing = fromEnd.TakeWhile((label, above) => label.Row == rowCount - 1 - above);
        return [.. closing.Where(label => label.Kind == LabelKind.Statistic)];
    }
}
