using HetTest.Core.Input.Cells;

namespace HetTest.Core.Input.Summaries;

/// <summary>
/// Finds lines of totals, means and the like, which would pass for observations. A row is left out only if both its
/// label and its arithmetic show it to be one. Either alone draws a warning.
/// </summary>
internal sealed class SummaryRows
{
    /// <summary>Each further column that is searched throughout adds false alarms.</summary>
    private const int ColumnsSearched = 2;

    private const int MostRowsUnder = 5;

    private readonly List<RowLabel> labels;

    /// <param name="used">The columns of the analysis.</param>
    /// <param name="unusedLabels">The labels that stood in the other columns.</param>
    public SummaryRows(IEnumerable<Column> used, IEnumerable<RowLabel> unusedLabels)
    {
        IEnumerable<RowLabel> all = used.SelectMany(LabelsIn).Concat(unusedLabels);
        IEnumerable<RowLabel> strongestFirst = all.OrderBy(label => label.Row).ThenByDescending(label => label.Kind);
        labels = [.. strongestFirst.GroupBy(label => label.Row).Select(row => row.First())];
    }

    /// <summary>Whether no label suggests a summary.</summary>
    public bool IsEmpty => labels.Count == 0;

    /// <summary>The rows to leave out, in order.</summary>
    /// <param name="numbers">Those of the analysis that can be added up.</param>
    /// <param name="unused">More such columns, which may show a total.</param>
    public List<int> Confirm(
        IReadOnlyList<Column> numbers, IEnumerable<Column> unused, IReadOnlyList<Column> categories, Log log)
    {
        if (labels.Count == 0 || numbers.Concat(unused).FirstOrDefault() is not { Count: var rowCount }) return [];
        List<RowLabel> closing = ClosingStatistics(rowCount - 1);
        List<RowLabel> totals = labels.FindAll(label => label.Kind > LabelKind.Statistic || closing.Contains(label));
        IEnumerable<Column> summed = totals.Count > closing.Count ? numbers.Concat(unused) : [];
        HashSet<int> rows = [.. summed.SelectMany(column => new LabelledTotals(column, totals).Confirmed())];
        if (closing.Exists(label => rows.Contains(label.Row - 1) || rows.Contains(label.Row + 1)))
        {
            rows.UnionWith(closing.Select(label => label.Row));
        }
        if (numbers.Count > 0)
        {
            new StatisticRows(numbers, categories, rows, isUpwards: false).Confirm(labels);
            new StatisticRows(numbers, categories, rows, isUpwards: true).Confirm(labels);
        }

        List<int> sorted = [.. rows.OrderBy(row => row)];
        if (rows.Count > 0) log.WarnOfData(new SummariesLeftOut(sorted, labels.FindAll(l => rows.Contains(l.Row))));
        labels.RemoveAll(label => rows.Contains(label.Row));
        return sorted;
    }

    /// <summary>Among the rows that are still in use, those that may be totals; null if there are none.</summary>
    /// <param name="numbers">The response comes first.</param>
    public Notice? Suspect(IReadOnlyList<Column> numbers, RowStatus[] statuses)
    {
        bool IsUsed(int row) => statuses[row] == RowStatus.Complete;
        foreach (Column column in numbers.Take(ColumnsSearched))
        {
            List<int> rows = UnlabelledTotals.Anywhere(column).FindAll(IsUsed);
            if (rows.Count > 0) return new PossibleSummaries(rows, column.Name, "sum");
        }
        int last = Array.LastIndexOf(statuses, RowStatus.Complete);
        if (last >= 0 && UnlabelledTotals.InLastRow(numbers, last) is { } summed)
        {
            return new PossibleSummaries([last], summed.Name, "sum");
        }

        if (Unconfirmed(numbers, statuses, last) is [_, ..] labelled) return new UnconfirmedSummaries(labelled);
        if (numbers.Count > 0 && new StatisticRows(numbers, [], [], false).UnlabelledMean() is { } mean && IsUsed(mean))
        {
            return new PossibleSummaries([mean], numbers[0].Name, "mean");
        }

        // What follows the summaries of a whole table is seldom an observation.
        int summary = Array.LastIndexOf(statuses, RowStatus.Summary);
        bool endsWhole = summary > 2 * (last - summary) && last > summary && last - summary <= MostRowsUnder
            && Array.IndexOf(statuses, RowStatus.Summary) >= summary - StatisticRows.Reach;
        if (!endsWhole) return null;
        return new RowsUnderSummaries([.. Enumerable.Range(summary, last - summary + 1).Where(IsUsed)]);
    }

    /// <summary>The rows in use whose labels are telling enough by themselves.</summary>
    private List<RowLabel> Unconfirmed(IReadOnlyList<Column> numbers, RowStatus[] statuses, int last)
    {
        List<RowLabel> closing = ClosingStatistics(last);
        bool IsRare(RowLabel label) => !labels.Exists(other => other.Text == label.Text && other.Row < closing[0].Row);
        bool IsMean(RowLabel label) => SummaryLabels.StatisticsOf(label).Contains(Statistic.Mean);
        bool isTelling = closing is [{ Row: > 0 } first, ..] && (closing.Count > 1 || SummaryLabels.IsPlain(first));
        if (isTelling && closing.Exists(label => IsMean(label) && IsRare(label))) return closing;

        List<RowLabel> totals = labels.FindAll(label => label.Kind >= LabelKind.Mention);
        List<RowLabel> left = totals.FindAll(label => statuses[label.Row] == RowStatus.Complete);
        if (left.Count == 0) return [];
        bool isAtEitherEnd = left[^1].Row == last || left[0].Row == Array.IndexOf(statuses, RowStatus.Complete);
        bool isAlone = left is [{ Kind: LabelKind.Total }] && isAtEitherEnd;
        bool hasTotals = Array.IndexOf(statuses, RowStatus.Summary) >= 0;
        bool isAmongTotals = hasTotals && left.Exists(label => label.Kind == LabelKind.Total);
        bool isHalf = numbers.Any(column => new LabelledTotals(column, totals).BalanceTheRest);
        return isAlone || isAmongTotals || isHalf ? left : [];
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

    private static LabelKind KindOf(string text) => SummaryLabels.Classify(text.AsSpan());

    /// <summary>The averages and the like among the labelled rows that end the table.</summary>
    private List<RowLabel> ClosingStatistics(int lastRow)
    {
        IEnumerable<RowLabel> fromEnd = Enumerable.Reverse(labels).SkipWhile(label => label.Row > lastRow);
        IEnumerable<RowLabel> closing = fromEnd.TakeWhile((label, above) => label.Row == lastRow - above);
        return [.. closing.Take(2 * StatisticRows.Reach).Where(label => label.Kind == LabelKind.Statistic).Reverse()];
    }
}

/// <summary>A notice about summaries. Its rows are indexed from 0.</summary>
/// <param name="One">What is said of one row.</param>
/// <param name="Several">The same of several.</param>
internal abstract record SummaryNotice(IEnumerable<int> Rows, IEnumerable<RowLabel> Labels, string One, string Several)
    : Notice
{
    protected const string WasUsed =
        "It was used as an observation; if it is none, remove it, or the results are wrong.";
    protected const string WereUsed =
        "They were used as observations; if they are none, remove them, or the results are wrong.";

    public override string Text
    {
        get
        {
            string texts = Labels.Any() ? $" ({Wording.List(Labels.Select(label => label.Text).Distinct(), 3)})" : "";
            string rows = Wording.List(Rows, row => $"{row + 1}", most: 10) + texts;
            return Rows.Count() == 1 ? $"Row {rows} {One}" : $"Rows {rows} {Several}";
        }
    }
}

internal sealed record SummariesLeftOut(IEnumerable<int> Rows, IEnumerable<RowLabel> Labels) : SummaryNotice(
    Rows,
    Labels,
    "was left out: its label and its numbers show it to be a total, a mean or the like of other rows.",
    "were left out: their labels and numbers show them to be totals, means or the like of other rows.");

/// <summary>Rows with the arithmetic of a summary, but not its label.</summary>
internal sealed record PossibleSummaries(IEnumerable<int> Rows, string Column, string What) : SummaryNotice(
    Rows,
    [],
    $"looks like a line of totals: its {Wording.Quote(Column)} is the {What} of other rows. {WasUsed}",
    $"look like lines of totals: their {Wording.Quote(Column)} is the {What} of other rows. {WereUsed}");

/// <summary>Rows with the label of a summary, but not plainly its arithmetic.</summary>
internal sealed record UnconfirmedSummaries(IEnumerable<RowLabel> Labels) : SummaryNotice(
    Labels.Select(label => label.Row),
    Labels,
    $"looks like a line of totals or means, but does not sum up the rows beside it. {WasUsed}",
    $"look like lines of totals or means, but do not sum up the rows beside them. {WereUsed}");

internal sealed record RowsUnderSummaries(IEnumerable<int> Rows) : SummaryNotice(
    Rows, [], $"stands under the table's summaries. {WasUsed}", $"stand under the table's summaries. {WereUsed}");
