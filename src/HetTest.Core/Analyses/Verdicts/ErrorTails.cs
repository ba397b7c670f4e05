using HetTest.Core.Fitting;
using HetTest.Core.Methods.Mending;
using HetTest.Core.Modelling;

namespace HetTest.Core.Analyses.Verdicts;

/// <summary>The Student's t distribution by which a <see cref="SpreadFit"/> weighs the errors.</summary>
/// <param name="ScaleOfNormal">The scale that it finds in normal errors with standard deviation 1.</param>
internal sealed record ErrorTails(double Nu, double ScaleOfNormal)
{
    // The share of the rows with one and the same response, from which they would drag a robust scale towards zero.
    private const double ManyTies = 0.3;

    public static ErrorTails Heavy { get; } = new(StudentFit.Nu, StudentFit.ScaleOfNormal);

    public static ErrorTails NearlyNormal { get; } = new(100, 0.99);

    /// <summary>About the log variance, from one row.</summary>
    public double Information => (Nu + 0.5) / (Nu + 3);

    public static ErrorTails For(Design design, RowSubset subset)
    {
        double[] sorted = [.. subset.Of(design.LeastSquares.Response)];
        Array.Sort(sorted);
        int span = Math.Max(2, (int)(ManyTies * sorted.Length));
        bool hasManyTies = Enumerable.Range(0, sorted.Length - span).Any(i => sorted[i] == sorted[i + span]);
        return hasManyTies ? NearlyNormal : Heavy;
    }

    /// <summary>Minus twice the log density of an error, up to a constant.</summary>
    public double Deviance(double error, double scale) =>
        2 * Math.Log(scale) - (Nu + 1) * Math.Log(Weight(error / scale));

    public double Weight(double standardized) => (Nu + 1) / (Nu + standardized * standardized);
}
