using HetTest.Core.Modelling;
using HetTest.Core.Numerics;
using HetTest.Core.Sampling;

namespace HetTest.Core.Methods;

/// <summary>A test that compares the spread of the residuals across the categories of Z: every combination of levels that occurs.</summary>
internal abstract class CategoryTest : PreparedTest
{
    private readonly int[] rows;
    private readonly int[] starts;

    /// <param name="usesDeviations">Whether the test compares absolute deviations, which two rows alone leave equal.</param>
    protected CategoryTest(Design design, bool usesDeviations)
    {
        if (design.Z.Length > 0 && design.VarianceColumns.FirstOrDefault(column => !column.IsIndicator) is { } numeric)
        {
            throw new HetTestException(ErrorId.NotApplicable,
                $"This test compares categories, but the variance predictor {Wording.Quote(numeric.Name)} is a number. " +
                "Name only categories in -VariancePredictor, mark numeric codes with -Categorical, or use Koenker.");
        }
        List<Category> factors = design.VarianceCategories();
        List<int[]> cells = [[.. Enumerable.Range(0, design.N)]];
        foreach ((_, _, int[] codes) in factors) cells = [.. cells.SelectMany(cell => cell.GroupBy(row => codes[row], (_, members) => members.ToArray()))];
        Names = [.. cells.Select(cell => string.Join(", ", factors.Select(factor => factor.LevelOf(cell[0]))))];
        if (cells.FindIndex(cell => cell.Length == 1) is >= 0 and int single)
        {
            throw new HetTestException(ErrorId.TooFewRows, $"Too few rows: category {Wording.Quote(Names[single])} has only one, and so no spread. Merge or remove it.");
        }
        if (usesDeviations && cells.All(cell => cell.Length == 2))
        {
            throw new HetTestException(ErrorId.TooFewRows,
                "Too few rows: with two rows per category both lie equally far from its centre, and this test is meaningless. Add rows, or use Bartlett.");
        }
        rows = [.. cells.SelectMany(cell => cell)];
        starts = new int[cells.Count + 1];
        for (int j = 0; j < cells.Count; j++) starts[j + 1] = starts[j] + cells[j].Length;
        Null = new ChiSquaredDistribution(cells.Count - 1);
    }

    /// <summary>The categories' names.</summary>
    protected string[] Names { get; }

    protected Span<double> Members(double[] values, int index) => values.AsSpan(starts[index], starts[index + 1] - starts[index]);

    /// <summary>The residuals' distances from their category's mean or median, category after category, in the sample's scratch.</summary>
    protected double[] Deviations(Sample sample, bool aboutMedian)
    {
        double[] values = sample.Scratch;
        for (int i = 0; i < rows.Length; i++) values[i] = sample.Residuals[rows[i]];
        for (int j = 0; j < Names.Length; j++)
        {
            Span<double> category = Members(values, j);
            if (aboutMedian) Array.Sort(values, starts[j], category.Length);
            double centre = aboutMedian ? Sorting.Quantile(category, 0.5) : Vectors.Sum(category) / category.Length;
            for (int i = 0; i < category.Length; i++) category[i] = Math.Abs(category[i] - centre);
        }
        return values;
    }

    /// <summary>The sums of squares of a one-way analysis of variance.</summary>
    protected (double Between, double Within) SumsOfSquares(double[] values)
    {
        double grandMean = Vectors.Sum(values) / values.Length, between = 0, within = 0;
        for (int j = 0; j < Names.Length; j++)
        {
            Span<double> category = Members(values, j);
            double mean = Vectors.Sum(category) / category.Length;
            between += category.Length * (mean - grandMean) * (mean - grandMean);
            foreach (double value in category) within += (value - mean) * (value - mean);
        }
        return (between, within);
    }
}
