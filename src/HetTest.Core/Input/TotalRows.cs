using System.Runtime.CompilerServices;
using HetTest.Core.Input.Cells;
using HetTest.Core.Numerics;

namespace HetTest.Core.Input;

/// <summary>
/// Finds lines of totals and subtotals, which pass for observations wherever their label is in a column that the model
/// does not use. It goes by the numbers, since the labels come in every language.
/// </summary>
internal static class TotalRows
{
    // Room for lines of averages and the like beyond the last total.
    private const int MostRowsBeyond = 3;

    /// <summary>The rows that hold the sum of those above or below them, in order; none if that may be chance.</summary>
    public static List<int> Find(Column column) =>
        Scan(column, isUpwards: false, hasSubtotals: true) ?? Scan(column, isUpwards: false, hasSubtotals: false)
        ?? Scan(column, isUpwards: true, hasSubtotals: true) ?? Scan(column, isUpwards: true, hasSubtotals: false) ?? [];

    [MethodImpl(Simd.Hot)]
    private static List<int>? Scan(Column column, bool isUpwards, bool hasSubtotals)
    {
        List<int> found = [];
        Run all = default, part = default;
        int evidence = 0;
        for (int i = 0; i < column.Count; i++)
        {
            int row = isUpwards ? column.Count - 1 - i : i;
            double value = column.ValueAt(row);
            if (double.IsNaN(value)) continue;
            bool isTotal = all.IsTelling && all.AddsUpTo(value);
            if (isTotal || (hasSubtotals && part.AddsUpTo(value)))
            {
                evidence += isTotal ? 2 : part.IsTelling ? 1 : 0;
                found.Add(row);
                part = default;
            }
            else
            {
                all.Add(value);
                part.Add(value);
            }
        }
        if (isUpwards) found.Reverse();
        return evidence >= 2 && part.Count <= MostRowsBeyond ? found : null;
    }

    private struct Run
    {
        public int Count;
        private double sum, largest;
        private bool hasFractions;

        /// <summary>Whether no ordinary cell is likely to equal the sum, as one does among a few small or skewed values.</summary>
        public readonly bool IsTelling => Count >= 4 && sum > (Count < 10 ? 2.5 : 1.5) * largest && (sum >= 20 || hasFractions);

        [MethodImpl(Simd.Inline)]
        public void Add(double value) => (Count, sum, largest, hasFractions) = (Count + 1, sum + value, value > largest ? value : largest, hasFractions || value != Math.Floor(value));

        /// <summary>Loosely, because an export rounds each cell and the total apart.</summary>
        [MethodImpl(Simd.Inline)]
        public readonly bool AddsUpTo(double value) => Math.Abs(value - sum) < 1e-3 * Math.Abs(sum);
    }
}
