using HetTest.Core.Fitting;
using HetTest.Core.Fitting.Hypotheses;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;

namespace HetTest.Core.Analyses;

/// <summary>
/// A likelihood ratio test of the mean is wrong when the rows that decide it are noisier or quieter than the variance
/// model says. This looks for that, and gives the answer of the Wald test, which needs no such model.
/// </summary>
internal sealed record VarianceModelWarning(double WaldPValue) : Notice
{
    // In standard errors. A hint is enough where the Wald test does not confirm a rejection.
    private const double PlainMisfit = 3;
    private const double HintOfMisfit = 0.5;

    // If the variance predictors leave less than this share of the rows' say, the model already allows for it.
    private const double LeastUnexplained = 1e-6;

    public override string Text =>
        "This test relies on the variance model, which may not suit the rows that decide it. " +
        $"The Wald test needs no such model, and gives {Wording.PValue(WaldPValue)}: add -Covariance HC3.";

    /// <param name="pValue">Of the likelihood ratio test.</param>
    public static VarianceModelWarning? Find(
        Design design,
        BoundHypothesis hypothesis,
        double pValue,
        double alpha,
        Workload workload)
    {
        if (hypothesis.Variance.Count > 0) return null;
        try
        {
            WeightedRegression weighted = LikelihoodEstimate.Of(design, Estimator.Reml, workload).Regression;
            double misfit = Misfit(weighted, new WaldTest(weighted, hypothesis.Restrictions).Orthonormal);
            bool isPlain = Math.Abs(misfit) > PlainMisfit;
            bool isHintedAt = misfit > HintOfMisfit && pValue <= alpha;
            if (!isPlain && !isHintedAt) return null;
            FitOptions robust = new(Estimator.LeastSquares, Covariance.HC3);
            double waldPValue = WaldAnalysis.Test(design, hypothesis, robust, alpha, workload).PValue;
            return isPlain || waldPValue > alpha ? new(waldPValue) : null;
        }
        catch (HetTestException)
        {
            // Where the Wald test is undefined too, there is nothing to advise.
            return null;
        }
    }

    /// <summary>
    /// The studentized score of the squared residuals on each row's say in the hypothesis, given the variance
    /// predictors. It is positive where the rows with much say are noisier than the model has them.
    /// </summary>
    private static double Misfit(WeightedRegression regression, double[][] combinations)
    {
        Design design = regression.Design;
        double[] say = new double[design.N];
        foreach (double[] combination in combinations) Vectors.AddSquares(say, regression.Basis.Combine(combination));
        double whole = Vectors.Norm(say);
        design.Variance.Project(say);
        if (Vectors.Norm(say) < LeastUnexplained * whole) return 0;

        double[] squares = [.. regression.Residuals.Zip(regression.Leverage, (e, h) => e * e / (1 - h))];
        design.Variance.Project(squares);
        double correlation = Vectors.Dot(say, squares) / (Vectors.Norm(say) * Vectors.Norm(squares));
        return correlation * Math.Sqrt(design.N - design.Variance.Rank);
    }
}
