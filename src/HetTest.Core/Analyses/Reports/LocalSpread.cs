using HetTest.Core.Numerics;

namespace HetTest.Core.Analyses.Reports;

/// <summary>
/// One group's spread among the rows that are alike in a column. Only real rows are averaged, so nothing here lies
/// outside the data, however the model's terms hang together.
/// </summary>
internal sealed class LocalSpread(GroupDetail detail, RowValues residuals)
{
    private const int MostSampled = 5000;
    private const int RowsPerStretch = 12;
    private const int FewestStretches = 3;
    private const int MostStretches = 12;

    private readonly int[] sample = RowValues.Sample(detail.Design.N, MostSampled);
    private readonly double[] deviations = detail.Design.Weighted([.. detail.Best.Observations.StandardDeviations]);

    public RowValues Sizes { get; } =
        new($"Size of {residuals.Name.ToLowerInvariant()}", Array.ConvertAll(residuals.Values, Math.Abs));

    /// <summary>The fitted standard deviation, averaged over each stretch of a number.</summary>
    public IEnumerable<(double Place, double Deviation)> Along(RowValues number) => Stretches(number)
        .Select(rows => (rows.Average(row => number.Values[row]), rows.Average(row => deviations[row])));

    /// <summary>The standard deviation of each level's own residuals, unless it is fitted exactly.</summary>
    public IEnumerable<(int Level, double Deviation)> ByLevel(RowValues category)
    {
        double unit = Vectors.MaxAbs(Sizes.Values);
        double[] leverage = detail.Best.Observations.Leverage;
        double[] squares = new double[category.Levels!.Length];
        double[] degrees = new double[squares.Length];
        for (int row = 0; row < leverage.Length; row++)
        {
            int level = (int)category.Values[row];
            squares[level] += Math.Pow(Sizes.Values[row] / unit, 2);
            degrees[level] += 1 - leverage[row];
        }
        return Enumerable.Range(0, squares.Length)
            .Where(level => degrees[level] > 1e-6)
            .Select(level => (level, unit * Math.Sqrt(squares[level] / degrees[level])));
    }

    /// <summary>The predictors along which the residuals' sizes differ most, in their own order.</summary>
    public IEnumerable<RowValues> MostTelling(List<RowValues> predictors, int count) => predictors.Count <= count
        ? predictors
        : predictors.Intersect(predictors.OrderByDescending(Unevenness).Take(count));

    /// <summary>The mean square of the sizes between stretches or levels.</summary>
    private double Unevenness(RowValues predictor)
    {
        List<int[]> parts = predictor.Levels is null
            ? Stretches(predictor)
            : [.. sample.GroupBy(row => predictor.Values[row], (_, rows) => rows.ToArray())];
        double MeanSize(int[] rows) => rows.Average(row => Sizes.Values[row]);
        double overall = MeanSize(sample);
        double between = parts.Sum(rows => rows.Length * Math.Pow(MeanSize(rows) / overall - 1, 2));
        return between / Math.Max(1, parts.Count - 1);
    }

    /// <summary>Runs of about as many rows each, in the order of the number. Equal values stay together.</summary>
    private List<int[]> Stretches(RowValues number)
    {
        int count = Math.Max(FewestStretches, Math.Min(MostStretches, sample.Length / RowsPerStretch));
        List<int[]> stretches = [];
        List<int> open = [];
        int passed = 0;
        foreach (IGrouping<double, int> tied in sample.GroupBy(row => number.Values[row]).OrderBy(rows => rows.Key))
        {
            open.AddRange(tied);
            passed += tied.Count();
            if (open.Count * count < sample.Length && passed < sample.Length) continue;
            stretches.Add([.. open]);
            open.Clear();
        }
        return stretches;
    }
}
