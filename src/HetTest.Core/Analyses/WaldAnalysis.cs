using HetTest.Core.Calibration;
using HetTest.Core.Fitting;
using HetTest.Core.Fitting.Hypotheses;
using HetTest.Core.Fitting.Sandwiches;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;

namespace HetTest.Core.Analyses;

/// <summary>Tests a hypothesis about the mean after least squares, with no model of the variance.</summary>
internal static class WaldAnalysis
{
    public static HypothesisOutcome Test(
        Design design,
        BoundHypothesis hypothesis,
        FitOptions options,
        double alpha,
        Workload workload)
    {
        WeightedRegression regression = WeightedRegression.LeastSquares(design, options.UsesSatterthwaite);
        WaldTest test = new(regression, hypothesis.Restrictions);
        Sandwich? sandwich = Sandwich.Of(regression, options.Covariance, options.Lag, workload);
        (double statistic, FDistribution distribution) = test.Evaluate(sandwich, options.UsesSatterthwaite, workload);
        double pValue = Calibrator.PValue(distribution, statistic);

        string[] equations = [.. hypothesis.Restrictions.Select(equation => equation.Describe(regression.Terms))];
        Notice? warning = sandwich?.RestsOnOne(equations, test.Combinations, design.Frame);
        if (pValue <= alpha) warning ??= SmallSampleWarning.Find(regression, test, options, pValue, alpha, workload);
        return new()
        {
            Hypothesis = hypothesis.Description,
            Covariance = options.Covariance,
            Statistic = statistic,
            UncorrectedStatistic = statistic,
            DegreesOfFreedom = equations.Length,
            DenominatorDegreesOfFreedom = distribution.Denominator,
            PValue = pValue,
            UncorrectedPValue = pValue,
            Alpha = alpha,
            Rows = RowsUsed.Of(design.Frame),
            Notes = design.MeanNotes,
            Warnings = warning is null ? hypothesis.Notes : [warning, .. hypothesis.Notes],
        };
    }
}

/// <summary>
/// A robust covariance that rests on few rows or clusters is so noisy that a Wald test on the residual degrees of
/// freedom rejects too often. This is a rejection that the test on Satterthwaite's does not confirm.
/// </summary>
internal sealed record SmallSampleWarning(double PValue, bool IsClustered) : Notice
{
    // Of multiplications. Data that needs more has rows enough, unless its restrictions are very many.
    private const double MostWork = 1e9;

    // A p-value that is less than this many times larger only lies on the other side of the level by chance.
    private const double LeastRatio = 1.5;

    // Where no row has a higher leverage, the covariance rests on many.
    private const double SlightLeverage = 0.01;

    public override string Text => IsClustered
        ? $"CR1 rejects too often on so few clusters. CR2 allows for that, and gives {Wording.PValue(PValue)}: " +
            "use -Covariance CR2."
        : $"This test rests on few rows, and so rejects too often. Allowing for that gives {Wording.PValue(PValue)}: " +
            "use -Covariance HC2 -DegreesOfFreedomMethod Satterthwaite.";

    /// <param name="pValue">Of the test as it was asked for, which rejected.</param>
    public static SmallSampleWarning? Find(
        WeightedRegression regression,
        WaldTest test,
        FitOptions options,
        double pValue,
        double alpha,
        Workload workload)
    {
        if (options.Covariance is Covariance.Classical or Covariance.NeweyWest) return null;
        if (options.UsesSatterthwaite) return null;
        Design design = regression.Design;
        bool hasWeightyRows = options.IsClustered || Vectors.MaxAbs(regression.Leverage) > SlightLeverage;
        if (!hasWeightyRows || design.N * Math.Pow(design.K * test.Combinations.Length, 2) > MostWork) return null;
        try
        {
            Covariance unbiased = options.IsClustered ? Covariance.CR2 : Covariance.HC2;
            Sandwich? sandwich = Sandwich.Of(regression, unbiased, lag: null, workload);
            WaldStatistic careful = test.Evaluate(sandwich, usesSatterthwaite: true, workload);
            double carefulPValue = Calibrator.PValue(careful.Null, careful.Value);
            bool differs = carefulPValue > Math.Max(alpha, LeastRatio * pValue);
            return differs ? new(carefulPValue, options.IsClustered) : null;
        }
        catch (HetTestException)
        {
            // Where that test is undefined, there is nothing to advise.
            return null;
        }
    }
}
