using System.Runtime.CompilerServices;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;
using HetTest.Core.Sampling;

namespace HetTest.Core.Methods;

internal enum Centre
{
    Mean,
    Median,
}

/// <summary>A test that compares the spread of the residuals across the categories of Z.</summary>
internal abstract class CategoryTest : PreparedTest
{
    protected CategoryTest(Design design)
    {
        RequireCategoriesOnly(design);
        Categories = new(design.VarianceCategories(), design.N);
        if (NameOfSize(1) is { } single)
        {
            throw new HetTestException(
                ErrorId.TooFewRows,
                $"Too few rows: category {single} has only one, and so no spread. Merge or remove it.");
        }
    }

    protected Partition Categories { get; }

    /// <summary>The quoted name of the first category with this many rows, if there is one.</summary>
    protected string? NameOfSize(int rows)
    {
        int category = Array.IndexOf(Categories.Sizes, rows);
        return category < 0 ? null : NameOf(category);
    }

    protected string NameOf(int category) => Wording.Quote(Categories.Names[category]);

    /// <summary>For a test that compares the distances within categories, which two rows alone leave equal.</summary>
    protected void RequireMoreThanPairs()
    {
        if (Categories.Sizes.Any(size => size > 2)) return;
        throw new HetTestException(
            ErrorId.TooFewRows,
            "Too few rows: with two rows per category both lie equally far from its centre, " +
            "and this test is meaningless. Add rows, or use Bartlett.");
    }

    /// <summary>Fills the buffer with the residuals' distances from their category's centre.</summary>
    [MethodImpl(Simd.Hot)]
    protected Span<double> Distances(Sample sample, Centre centre, RowBuffer buffer)
    {
        Span<double> values = sample.GatherResiduals(Categories.Rows, buffer);
        for (int j = 0; j < Categories.Count; j++)
        {
            Span<double> members = Categories.Members(values, j);
            if (centre == Centre.Median) Categories.SortMembers(buffer.Array, j);
            double middle = centre == Centre.Median
                ? Sorting.Quantile(members, 0.5)
                : Vectors.Sum(members) / members.Length;
            foreach (ref double member in members) member = Math.Abs(member - middle);
        }
        return values;
    }

    /// <summary>Fills the buffer with each category's variance s², which is 0 where it is only rounding.</summary>
    [MethodImpl(Simd.Hot)]
    protected Span<double> Variances(Sample sample, RowBuffer buffer)
    {
        Span<double> distances = Distances(sample, Centre.Mean, buffer);
        double resolution = sample.Resolution;

        // Place j belongs to category j or an earlier one, so no distance is overwritten before it is used.
        Span<double> variances = distances.Slice(0, Categories.Count);
        for (int j = 0; j < variances.Length; j++)
        {
            Span<double> members = Categories.Members(distances, j);
            double variance = Vectors.Dot(members, members) / (members.Length - 1);
            variances[j] = variance > resolution * resolution ? variance : 0;
        }
        return variances;
    }

    /// <summary>The quoted names of the categories with the smallest and the largest variance.</summary>
    protected (string Quietest, string Noisiest) Extremes(Sample sample)
    {
        using RowBuffer buffer = new(sample.N);
        Span<double> variances = Variances(sample, buffer);
        (double least, double most) = Vectors.Range(variances);
        return (NameOf(variances.IndexOf(least)), NameOf(variances.IndexOf(most)));
    }

    private static void RequireCategoriesOnly(Design design)
    {
        if (design.Z.Length > 0 && design.VarianceColumns.FirstOrDefault(column => !column.IsIndicator) is { } number)
        {
            throw new HetTestException(
                ErrorId.NotApplicable,
                $"This test compares categories, but the variance predictor {Wording.Quote(number.Name)} is a " +
                "number. Name only categories in -VariancePredictor, mark numeric codes with -Categorical, " +
                "or use Koenker.");
        }
    }
}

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
