using HetTest.Core.Fitting;

namespace HetTest.Core.Analyses.Verdicts;

/// <summary>The Student's t distribution by which a <see cref="SpreadFit"/> weighs the errors.</summary>
/// <param name="ScaleOfNormal">The scale that it finds in normal errors with standard deviation 1.</param>
/// <param name="LeastDeviation">For judging outliers. It is 0 unless the response has many ties.</param>
internal sealed record ErrorTails(double Nu, double ScaleOfNormal, double LeastDeviation)
{
    // The share of the rows with one and the same response, from which they would drag a robust scale towards zero.
    private const double ManyTies = 0.3;

    /// <summary>About the log variance, from one row.</summary>
    public double Information => (Nu + 0.5) / (Nu + 3);

    /// <param name="sorted">The response.</param>
    public static ErrorTails For(double[] sorted)
    {
        int span = Math.Max(2, (int)(ManyTies * sorted.Length));
        int first = 0;
        while (first + span < sorted.Length && sorted[first] != sorted[first + span]) first++;
        if (first + span >= sorted.Length) return new(StudentFit.Nu, StudentFit.ScaleOfNormal, 0);

        // Nearly normal tails; and a row that is off by the usual amount is no outlier, however seldom that happens.
        double[] misses = [.. sorted.Select(y => Math.Abs(y - sorted[first])).Where(miss => miss > 0)];
        Array.Sort(misses);
        return new(100, 0.99, misses.Length > 2 ? misses[(misses.Length - 1) / 2] / 2 : double.Epsilon);
    }

    /// <summary>Minus twice the log density of an error, up to a constant.</summary>
    public double Deviance(double error, double scale) =>
        2 * Math.Log(scale) - (Nu + 1) * Math.Log(Weight(error / scale));

    public double Weight(double standardized) => (Nu + 1) / (Nu + standardized * standardized);
}
