using HetTest.Core.Input.Cells;

namespace HetTest.Core.Input.Summaries;

/// <summary>Checks one column's arithmetic for the rows whose labels speak of a total.</summary>
internal sealed class LabelledTotals
{
    // Loose, because an export rounds each cell and the total apart.
    private const double Tolerance = 2e-3;
    private const int MostRowsBeyond = 3;
    private const int MostBlocksSpanned = 1000;

    /// <summary>The rows with a label and a number, each with the sum of the unlabelled rows above it.</summary>
    private readonly List<Candidate> candidates = [];
    private readonly Sum all;
    private readonly double largest;

    public LabelledTotals(Column column, IReadOnlyList<RowLabel> labels)
    {
        int next = 0;
        for (int row = 0; row < column.Count; row++)
        {
            RowLabel? label = next < labels.Count && labels[next].Row == row ? labels[next] : null;
            if (label is not null) next++;
            double value = column.ValueAt(row);
            if (!double.IsFinite(value)) continue;
            if (label is not null)
            {
                candidates.Add(new(label, value, all));
                continue;
            }
            all = all.With(value);
            largest = Math.Max(largest, Math.Abs(value));
        }
    }

    /// <summary>
    /// Whether the rows labelled as totals together hold as much as the others together, as they do in a table that
    /// lists them apart from their parts.
    /// </summary>
    public bool BalanceTheRest
    {
        get
        {
            double[] totals = [.. Totals.Select(candidate => candidate.Value)];
            return totals.Length > 0 && all.Count >= 1.5 * totals.Length && all.Is(totals.Sum());
        }
    }

    private IEnumerable<Candidate> Totals => candidates.Where(candidate => candidate.Label.Kind >= LabelKind.Mention);

    /// <summary>Such cells often add up by chance.</summary>
    private bool HasOnlySmallCounts => largest < 20 && all.Size == Math.Floor(all.Size);

    /// <summary>The rows that are plainly totals.</summary>
    public IEnumerable<int> Confirmed()
    {
        Candidate[] fromBelow = [.. Totals.Reverse().Select(total => total with { Before = all.Less(total.Before) })];
        return Subtotals([.. Totals]).Union(Subtotals(fromBelow)).Union(GrandTotals());
    }

    /// <summary>The rows that hold the sum of all others, with or without the other labelled ones.</summary>
    private IEnumerable<int> GrandTotals()
    {
        if (HasOnlySmallCounts && Totals.Count(total => total.Label.Kind == LabelKind.Total) > 1) yield break;
        Sum everything = candidates.Aggregate(all, (sum, candidate) => sum.With(candidate.Value));
        bool isRare = Totals.Count() <= MostRowsBeyond;
        foreach (Candidate total in Totals)
        {
            Sum others = everything.Less(default(Sum).With(total.Value));
            bool isSum = all.IsTelling(total.Value) || others.IsTelling(total.Value);
            if (isSum && (isRare || Math.Abs(total.Value) > largest)) yield return total.Label.Row;
        }
    }

    /// <summary>
    /// The rows that hold the sum of the block before them, or of several blocks. Some do so by chance where a category
    /// is called Total; so nearly all labelled rows must, and their blocks must cover the table.
    /// </summary>
    private List<int> Subtotals(Candidate[] totals)
    {
        List<int> found = [];
        List<Sum> blockStarts = [default];
        Sum observations = default;
        Sum covered = default;
        int telling = 0;
        foreach (Candidate total in totals)
        {
            Sum here = total.Before.Plus(observations);
            int start = StartOfBlock(blockStarts, here, total.Value);
            if (start < 0)
            {
                observations = observations.With(total.Value);
                continue;
            }
            if (here.Less(blockStarts[start]).IsTelling(total.Value)) telling++;
            found.Add(total.Label.Row);
            covered = total.Before;

            // No later total starts within this one.
            blockStarts.RemoveRange(start + 1, blockStarts.Count - start - 1);
            blockStarts.Add(here);
        }
        bool coversTable = all.Count - covered.Count <= MostRowsBeyond || telling >= 3;
        bool allAddUp = found.Count == totals.Length && telling >= Math.Min(2, totals.Length);
        bool mostAddUp = found.Count >= 0.75 * totals.Length && telling >= 3 && !HasOnlySmallCounts;
        return coversTable && (allAddUp || mostAddUp) ? found : [];
    }

    /// <summary>The nearest start from which the rows add up to the value; -1 if there is none.</summary>
    private static int StartOfBlock(List<Sum> starts, Sum here, double value)
    {
        for (int i = starts.Count - 1; i >= Math.Max(0, starts.Count - MostBlocksSpanned); i--)
        {
            if (here.Less(starts[i]).Is(value)) return i;
        }
        return here.Is(value) ? 0 : -1;
    }

    private sealed record Candidate(RowLabel Label, double Value, Sum Before);

    /// <param name="Size">The sum without signs, which bounds the rounding error.</param>
    private readonly record struct Sum(double Value, double Size, int Count, int NonzeroCount)
    {
        public Sum With(double value) => Plus(new(value, Math.Abs(value), 1, value == 0 ? 0 : 1));

        public Sum Plus(Sum other) =>
            new(Value + other.Value, Size + other.Size, Count + other.Count, NonzeroCount + other.NonzeroCount);

        public Sum Less(Sum other) =>
            new(Value - other.Value, Size - other.Size, Count - other.Count, NonzeroCount - other.NonzeroCount);

        public bool Is(double total) =>
            Count > 0 && Math.Abs(total - Value) <= Tolerance * Math.Abs(Value) + 1e-9 * Size;

        /// <summary>A cell that merely repeats another proves nothing.</summary>
        public bool IsTelling(double total) => NonzeroCount >= 2 && Is(total);
    }
}
