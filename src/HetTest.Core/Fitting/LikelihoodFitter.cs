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
