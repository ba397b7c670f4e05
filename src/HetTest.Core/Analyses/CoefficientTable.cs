using HetTest.Core.Calibration;
using HetTest.Core.Fitting;
using HetTest.Core.Numerics;

namespace HetTest.Core.Analyses;

/// <summary>Gives each coefficient its test against zero, and its interval.</summary>
internal static class CoefficientTable
{
    // Coefficients mostly share their degrees of freedom, and groups often do.
    private static Reach? last;

    public static CoefficientEstimate[] Of(Estimates estimates, double confidenceLevel) =>
        [.. estimates.Degrees.Select((degrees, j) => Row(estimates, j, HalfWidth(degrees, confidenceLevel)))];

    private static double HalfWidth(double degrees, double confidenceLevel)
    {
        Reach? known = last;
        if (known?.Degrees == degrees && known.ConfidenceLevel == confidenceLevel) return known.HalfWidth;
        double halfWidth = new AbsoluteTDistribution(degrees).HalfWidth(confidenceLevel);
        last = new(degrees, confidenceLevel, halfWidth);
        return halfWidth;
    }

    private static CoefficientEstimate Row(Estimates estimates, int j, double halfWidth)
    {
        double value = estimates.Values[j];
        double error = estimates.StandardError(j);
        if (!double.IsFinite(value) || !double.IsFinite(error))
        {
            throw new HetTestException(
                ErrorId.UndefinedStatistic,
                "A coefficient or its standard error is too large to compute. " +
                "Express the columns in more moderate units, or use another -Covariance.");
        }
        double degrees = estimates.Degrees[j];
        double? statistic = error > 0 ? value / error : null;
        double? pValue = statistic is { } t ? Calibrator.PValue(new AbsoluteTDistribution(degrees), t) : null;
        double reach = halfWidth * error;
        return new(estimates.Terms[j], value, error, degrees, statistic, pValue, value - reach, value + reach);
    }

    private sealed record Reach(double Degrees, double ConfidenceLevel, double HalfWidth);
}
