using HetTest.Core.Modelling;
using HetTest.Core.Numerics;

namespace HetTest.Core.Methods;

/// <summary>The rows, category after category. A category is a combination of levels that occurs.</summary>
internal sealed class Partition
{
    private readonly int[] starts;

    public Partition(IReadOnlyList<Category> factors, int rowCount)
    {
        List<int[]> categories = [[.. Enumerable.Range(0, rowCount)]];
        foreach (Category factor in factors) categories = [.. categories.SelectMany(rows => Split(rows, factor))];

        Names = [.. categories.Select(rows => string.Join(", ", factors.Select(factor => factor.LevelOf(rows[0]))))];
        Sizes = [.. categories.Select(rows => rows.Length)];
        Rows = [.. categories.SelectMany(rows => rows)];
        starts = new int[Count];
        for (int j = 1; j < Count; j++) starts[j] = starts[j - 1] + Sizes[j - 1];
    }

    public int Count => Names.Length;

    public string[] Names { get; }

    public int[] Sizes { get; }

    /// <summary>The row at each place. The values that the methods below take are in this order.</summary>
    public int[] Rows { get; }

    public Span<double> Members(Span<double> values, int category) => values.Slice(starts[category], Sizes[category]);

    public void SortMembers(double[] values, int category) => Array.Sort(values, starts[category], Sizes[category]);

    /// <summary>The sums of squares of a one-way analysis of variance.</summary>
    public (double Between, double Within) SumsOfSquares(Span<double> values)
    {
        double grandMean = Vectors.Sum(values) / values.Length;
        double between = 0;
        double within = 0;
        for (int j = 0; j < Count; j++)
        {
            Span<double> members = Members(values, j);
            double mean = Vectors.Sum(members) / members.Length;
            between += members.Length * (mean - grandMean) * (mean - grandMean);
            foreach (double value in members) within += (value - mean) * (value - mean);
        }
        return (between, within);
    }

    /// <summary>The one-way F; NaN if the spread within categories is only <paramref name="rounding"/>.</summary>
    public double OneWayF(Span<double> values, double rounding)
    {
        (double between, double within) = SumsOfSquares(values);
        double meanSquare = within / (values.Length - Count);
        return Math.Sqrt(meanSquare) > rounding ? between / (Count - 1) / meanSquare : double.NaN;
    }

    private static IEnumerable<int[]> Split(int[] rows, Category factor) =>
        rows.GroupBy(row => factor.Codes[row], (_, members) => members.ToArray());
}
