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

/// <summary>A notice about lines of totals. Its rows are indexed from 0.</summary>
internal abstract record TotalsNotice : Notice
{
    private const int MostRowsNamed = 10;

    protected static string Numbers(IEnumerable<int> rows) => Wording.List(rows, row => $"{row + 1}", MostRowsNamed);

    protected static string Named(IReadOnlyList<RowLabel> labels)
    {
        string texts = Wording.List(labels.Select(label => label.Text).Distinct(), most: 3);
        return $"{Numbers(labels.Select(label => label.Row))} ({texts})";
    }

    protected static string WasUsed(int count) => count == 1
        ? "It was used as an observation; if it is none, remove it, or the results are wrong."
        : "They were used as observations; if they are none, remove them, or the results are wrong.";
}

internal sealed record TotalsLeftOut(IReadOnlyList<RowLabel> Labels) : TotalsNotice
{
    public override string Text => Labels.Count == 1
        ? $"Row {Named(Labels)} was left out: its label and its sum show it to be a line of totals."
        : $"Rows {Named(Labels)} were left out: their labels and sums show them to be lines of totals.";
}

/// <summary>Rows with the arithmetic of a total, but not its label.</summary>
internal sealed record PossibleTotals(IReadOnlyList<int> Rows, string Column) : TotalsNotice
{
    public override string Text => (Rows.Count == 1
        ? $"Row {Numbers(Rows)} looks like a line of totals: its "
        : $"Rows {Numbers(Rows)} look like lines of totals: their ")
        + $"{Wording.Quote(Column)} is the sum of other rows. {WasUsed(Rows.Count)}";
}

/// <summary>Rows with the label of a total, but not plainly its arithmetic.</summary>
internal sealed record UnconfirmedTotals(IReadOnlyList<RowLabel> Labels) : TotalsNotice
{
    public override string Text => (Labels.Count == 1
        ? $"Row {Named(Labels)} looks like a line of totals, but is not the sum of the rows beside it. "
        : $"Rows {Named(Labels)} look like lines of totals, but are not the sums of the rows beside them. ")
        + WasUsed(Labels.Count);
}
