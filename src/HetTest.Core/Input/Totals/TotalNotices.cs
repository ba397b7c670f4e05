namespace HetTest.Core.Input.Totals;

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
