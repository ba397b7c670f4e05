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
