using HetTest.Core.Fitting.Evaluators;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;
using HetTest.Core.Numerics.Blocks;

namespace HetTest.Core.Fitting;

/// <summary>
/// Fits a variance model to one response at a time, to full precision. Every cmdlet's estimates come from here.
/// </summary>
internal sealed class LikelihoodFitter
{
    /// <summary>Beyond this spread of log variances, normal equations and plain residuals lose digits.</summary>
    public const double ModerateSpread = 20;

    /// <summary>After this many steps the approximate Hessian is plainly not good enough.</summary>
    public const int ApproximateEvaluations = 40;

    private const double Tolerance = 1e-6;

    private readonly Evaluator evaluator;
    private readonly TrustRegionOptimizer optimizer;
    private double[] regressand = [];

    /// <param name="variance">A basis that spans the model's columns.</param>
    public LikelihoodFitter(Basis mean, Basis variance, VarianceModel model, Workload workload)
    {
        evaluator = RowBlocks.Find(mean, variance) is { } blocks
            ? new BlockEvaluator(mean, variance, blocks, model, workload)
            : new QrEvaluator(mean.Columns, model, workload);
        optimizer = new(model, Tolerance);
    }

    /// <summary>The estimate, in the coordinates of the variance model.</summary>
    public double[] Point => optimizer.Point;

    /// <summary>The objective at the estimate.</summary>
    public double Minimum => optimizer.Minimum;

    /// <summary>After a failed fit, the row whose variance ran to zero.</summary>
    public int HeaviestRow => evaluator.LogVariances.HeaviestRow;

    /// <summary>Climbs from <paramref name="start"/>, or from the point 0. False if no maximum lies that way.</summary>
    public bool TryFit(Objective objective, double[] response, double[] residuals, double[]? start = null)
    {
        // The residuals give the same fit as the response, without the rounding that a large mean brings. Under extreme
        // weights it is the other way round: the noisy rows have spoilt the residuals of the precise ones.
        regressand = residuals;
        optimizer.Reset();
        start?.CopyTo(optimizer.Point, 0);
        while (true)
        {
            // At first it climbs as the simulation's lanes do, so that both reach the same one of several maxima.
            bool wantsExactHessian = optimizer.IsNear || optimizer.Evaluations >= ApproximateEvaluations;
            evaluator.Evaluate(objective, regressand, optimizer.Point, optimizer.Trial, wantsExactHessian);
            OptimizerState state = optimizer.Advance();
            if (regressand != response && evaluator.LogVariances.Spread > ModerateSpread)
            {
                regressand = response;
                optimizer.Restart();
            }
            else if (state != OptimizerState.Climbing)
            {
                return state == OptimizerState.Converged;
            }
        }
    }

    /// <summary>Any objective at the estimate just found.</summary>
    public double ValueAtEstimate(Objective objective) => evaluator.Value(objective, regressand, optimizer.Point);
}

/// <summary>Says why a likelihood has no maximum.</summary>
internal static class MaximumCheck
{
    /// <summary>Refuses at once a design in which a row has a mean and a variance all to itself.</summary>
    public static void RequireSharedVariances(Design design)
    {
        // Such a row has the largest possible norm in the basis of Z, so most designs need no pass over X.
        if (design.Shape.LargestLeverage + 1.0 / design.N < Design.LeverageOne) return;
        double[] inVariance = design.Variance.Leverage();
        for (int row = 0; row < design.N; row++)
        {
            bool isAlone = inVariance[row] >= Design.LeverageOne && design.Leverage[row] >= Design.LeverageOne;
            if (isAlone) throw Failure(design, row);
        }
    }

    /// <param name="row">The row whose variance ran to zero.</param>
    public static HetTestException Failure(Design design, int row)
    {
        if (design.Frame.Data.Request.NeedsResponse && GrossErrors.Find(design).Rows is [var gross, ..])
        {
            return new(ErrorId.NoMaximum,
                $"The likelihood has no maximum: row {design.Frame.SourceRow(gross)} holds a value far beyond all " +
                "the others. Check it for a typo, or name it with -MissingValue if it stands for a missing one. " +
                "-Method Auto tests the other rows.");
        }
        (string cause, string remedy) = Diagnose(design, row);
        return new(ErrorId.NoMaximum,
            "The likelihood has no maximum: " +
            $"it keeps rising as the variance of row {design.Frame.SourceRow(row)} goes to zero; {cause}. " +
            $"{remedy}, or use a method that fits no variances " +
            "(-Method Auto to test, -Estimator LeastSquares to fit).");
    }

    private static (string Cause, string Remedy) Diagnose(Design design, int row)
    {
        const string ForCategory = "Merge or remove that category, leave it out of the variance predictors";
        Level? level = SmallestLevel(design, row);
        if (level is { Count: 1 }) return ($"it is the only row of category {Wording.Quote(level.Name)}", ForCategory);
        if (design.Function.IsLinear)
        {
            return (
                "the Linear variance function allows that, and small samples often end there",
                "Use -VarianceFunction Exponential");
        }
        if (level is not null)
        {
            string rows = $"the {level.Count} rows of its category {Wording.Quote(level.Name)}";
            return ($"the model can fit {rows} exactly, or nearly so", ForCategory);
        }
        return (
            "the model has too many variance terms for these rows, or fits some of them exactly",
            "Use fewer variance predictors");
    }

    /// <summary>Of the row's levels among the variance predictors, the one with the fewest rows.</summary>
    private static Level? SmallestLevel(Design design, int row)
    {
        Level LevelIn(Category category)
        {
            int own = category.Codes[row];
            return new(category.LevelOf(row), category.Codes.Count(code => code == own));
        }
        return design.VarianceCategories().Select(LevelIn).OrderBy(level => level.Count).FirstOrDefault();
    }

    private sealed record Level(string Name, int Count);
}
