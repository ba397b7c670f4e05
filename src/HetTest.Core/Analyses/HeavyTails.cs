using HetTest.Core.Calibration;
using HetTest.Core.Methods;
using HetTest.Core.Modelling;
using HetTest.Core.Sampling;

namespace HetTest.Core.Analyses;

/// <summary>Tests that assume normal errors mistake heavy tails for changing variance: up to 44% false alarms with t₃ errors.</summary>
internal sealed record HeavyTails : Notice
{
    public override string Text =>
        "This may be a false alarm: the residuals are heavy-tailed, which misleads tests that assume normal errors, and the robust test finds nothing. " +
        "Use -Method ModifiedKoenker, or -PValueMethod Bootstrap.";

    /// <summary>Whether the residuals are heavy-tailed and ModifiedKoenker does not reject.</summary>
    public static bool MayExplainRejection(Design design, Sample observed, double alpha)
    {
        // The kurtosis of a normal sample has this mean and variance. It is skewed, and its upper 5% point lies near 1.85 standard deviations.
        double n = design.N, fourthPowers = 0;
        foreach (double e in observed.Residuals) fourthPowers += e * e * e * e;
        double mean = 3 * (n - 1) / (n + 1), variance = 24 * n * (n - 2) * (n - 3) / ((n + 1) * (n + 1) * (n + 3) * (n + 5));
        if (n * fourthPowers / (observed.SumOfSquares * observed.SumOfSquares) <= mean + 1.85 * Math.Sqrt(variance)) return false;
        try
        {
            Score robust = new(design, isStudentized: true, isModified: true);
            return Calibrator.PValue(robust.Null!, robust.Evaluate(observed)) > alpha;
        }
        catch (HetTestException)
        {
            // A test ordered by -OrderBy needs no variance predictors, and without them there is no second opinion.
            return false;
        }
    }
}
