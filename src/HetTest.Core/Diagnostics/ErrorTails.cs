using HetTest.Core.Fitting;

namespace HetTest.Core.Diagnostics;

/// <summary>The Student's t distribution by which a <see cref="SpreadFit"/> weighs the errors.</summary>
/// <param name="ScaleOfNormal">The scale that it finds in normal errors with standard deviation 1.</param>
/// <param name="LeastDeviation">For judging outliers. It is 0 unless the response has many ties.</param>
internal sealed record ErrorTails(double Nu, double ScaleOfNormal, double LeastDeviation)
{
    // The share of the rows with one and the same response, from which they would drag a robust scale towards zero.
    private const double ManyTies = 0.3;

    private static readonly ErrorTails Heavy = new(StudentFit.Nu, StudentFit.ScaleOfNormal, LeastDeviation: 0);
    private static readonly ErrorTails NearlyNormal = new(Nu: 100, ScaleOfNormal: 0.99, LeastDeviation: 0);

    public bool HasManyTies => LeastDeviation > 0;

    /// <summary>About the log variance, from one row.</summary>
    public double Information => (Nu + 0.5) / (Nu + 3);

    /// <param name="sorted">The response.</param>
    public static ErrorTails For(double[] sorted)
    {
        if (FindCommonValue(sorted) is not { } common) return Heavy;

        // A row that is off by the usual amount is no outlier, however seldom that happens.
        double[] misses = [.. sorted.Select(y => Math.Abs(y - common)).Where(miss => miss > 0)];
        if (misses.Length <= 2) return NearlyNormal with { LeastDeviation = double.Epsilon };
        Array.Sort(misses);
        double medianMiss = misses[(misses.Length - 1) / 2];
        return NearlyNormal with { LeastDeviation = medianMiss / 2 };
    }

    /// <summary>Minus twice the log density of an error, up to a constant.</summary>
    public double Deviance(double error, double scale) =>
        2 * Math.Log(scale) - (Nu + 1) * Math.Log(Weight(error / scale));

    public double Weight(double standardized) => (Nu + 1) / (Nu + standardized * standardized);

    /// <summary>The least value that has many ties, if there is one.</summary>
    private static double? FindCommonValue(double[] sorted)
    {
        int span = Math.Max(2, (int)(ManyTies * sorted.Length));
        for (int first = 0; first + span < sorted.Length; first++)
        {
            if (sorted[first] == sorted[first + span]) return sorted[first];
        }
        return null;
    }
}
