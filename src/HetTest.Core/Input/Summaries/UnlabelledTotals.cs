using System.Runtime.CompilerServices;
using HetTest.Core.Input.Cells;
using HetTest.Core.Numerics;

namespace HetTest.Core.Input.Summaries;

/// <summary>Finds rows that may be totals by their numbers alone, where no label is understood.</summary>
internal static class UnlabelledTotals
{
    // Room for lines of averages and the like beyond the last total.
    private const int MostRowsBeyond = 3;

    // Loose, because an export rounds each cell and the total apart.
    private const double Tolerance = 1e-3;

    /// <summary>The rows that hold the sum of those above or below, in order; none if that may be chance.</summary>
    public static List<int> Anywhere(Column column) =>
        Find(column, isUpwards: false) ?? Find(column, isUpwards: true) ?? [];

    /// <summary>
    /// Whether a row holds the sum of all above it. In the last row, where totals stand, less evidence will do: a sum
    /// that stands out from a few cells, or any sum that two columns have.
    /// </summary>
    /// <returns>A column that shows it, or null.</returns>
    public static Column? InLastRow(IEnumerable<Column> columns, int row)
    {
        Column? weakMatch = null;
        foreach (Column column in columns)
        {
            Run above = Above(column, row);
            if (above.Count < 2 || above.Sum <= above.Largest || !above.AddsUpTo(column.ValueAt(row))) continue;
            bool standsOut = above.Count >= 3 && above.Sum > 1.5 * above.Largest;
            if (standsOut || weakMatch is not null) return weakMatch ?? column;
            weakMatch = column;
        }
        return null;
    }

    /// <summary>It stops at a cell that is too large to be a part, and so seldom goes far.</summary>
    private static Run Above(Column column, int end)
    {
        Run run = default;
        double largestPart = column.ValueAt(end);
        for (int row = 0; row < end; row++)
        {
            double value = column.ValueAt(row);
            if (value > largestPart) return default;
            if (!double.IsNaN(value)) run.Add(value);
        }
        return run;
    }

    private static List<int>? Find(Column column, bool isUpwards)
    {
        if (TryScan(column, isUpwards, hasSubtotals: true, out List<int> rows)) return rows;

        // A cell that passed for a subtotal by chance would have spoiled the grand total.
        return rows.Count > 0 && TryScan(column, isUpwards, hasSubtotals: false, out rows) ? rows : null;
    }

    [MethodImpl(Simd.Hot)]
    private static bool TryScan(Column column, bool isUpwards, bool hasSubtotals, out List<int> found)
    {
        found = [];
        Run all = default;
        Run sinceLast = default;
        int evidence = 0;
        for (int i = 0; i < column.Count; i++)
        {
            int row = isUpwards ? column.Count - 1 - i : i;
            double value = column.ValueAt(row);
            if (double.IsNaN(value)) continue;
            bool isTotal = all.AddsUpTo(value) && all.IsTelling;
            if (isTotal || (hasSubtotals && sinceLast.AddsUpTo(value)))
            {
                if (isTotal) evidence += 2;
                else if (sinceLast.IsTelling) evidence++;
                found.Add(row);
                sinceLast = default;
            }
            else
            {
                all.Add(value);
                sinceLast.Add(value);
            }
        }
        if (isUpwards) found.Reverse();
        return evidence >= 2 && sinceLast.Count <= MostRowsBeyond;
    }

    private struct Run
    {
        private bool hasFractions;

        public int Count { get; private set; }

        public double Sum { get; private set; }

        public double Largest { get; private set; }

        /// <summary>Among a few small or skewed values, an ordinary cell may well equal the sum.</summary>
        public readonly bool IsTelling =>
            Count >= 4 && Sum > (Count < 10 ? 2.5 : 1.5) * Largest && (Sum >= 20 || hasFractions);

        [MethodImpl(Simd.Inline)]
        public void Add(double value)
        {
            Count++;
            Sum += value;
            if (value > Largest) Largest = value;
            hasFractions = hasFractions || value != Math.Floor(value);
        }

        [MethodImpl(Simd.Inline)]
        public readonly bool AddsUpTo(double value) => Math.Abs(value - Sum) < Tolerance * Math.Abs(Sum);
    }
}
