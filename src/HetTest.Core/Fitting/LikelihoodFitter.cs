using HetTest.Core.Modelling;

namespace HetTest.Core.Fitting;

/// <summary>Fits a variance model to one response at a time, to full precision. Every cmdlet's estimates come from here.</summary>
internal sealed class LikelihoodFitter(double[][] x, VarianceModel model, Workload workload)
{
    /// <summary>The spread of log variances beyond which normal equations and least-squares residuals lose digits.</summary>
    public const double ModerateSpread = 20;

    /// <summary>After this many steps the approximate Hessian is plainly not good enough.</summary>
    public const int ApproximateEvaluations = 40;

    private readonly QrEvaluator evaluator = new(x, model, workload);
    private readonly TrustRegionOptimizer optimizer = new(model, 1e-6);
    private double[] fitted = [];

    /// <summary>The estimate, in the coordinates of the variance model.</summary>
    public double[] Point => optimizer.Point;

    /// <summary>The objective at the estimate.</summary>
    public double Minimum => optimizer.Minimum;

    /// <summary>After a failed fit, the row whose variance ran to zero.</summary>
    public int HeaviestRow => evaluator.LogVariances.HeaviestRow;

    /// <summary>Climbs from <paramref name="start"/>, or from the point 0. False when there is no maximum that way.</summary>
    public bool TryFit(Objective objective, double[] response, double[] residuals, double[]? start = null)
    {
        // The residuals give the same fit as the response, without the rounding that a large mean brings. Under extreme
        // weights it is the other way round: the noisy rows have spoilt the residuals of the precise ones.
        fitted = residuals;
        optimizer.Reset();
        start?.CopyTo(optimizer.Point, 0);
        while (true)
        {
            // At first it climbs as the simulation's lanes do, so that both reach the same one of several maxima.
            evaluator.Evaluate(objective, fitted, optimizer.Point, optimizer.Trial, optimizer.IsNear || optimizer.Evaluations >= ApproximateEvaluations);
            bool switches = fitted != response && evaluator.LogVariances.Spread > ModerateSpread;
            OptimizerState state = optimizer.Advance();
            if (switches)
            {
                fitted = response;
                optimizer.Restart();
            }
            else if (state != OptimizerState.Climbing)
            {
                return state == OptimizerState.Converged;
            }
        }
    }

    /// <summary>Any objective at the estimate just found.</summary>
    public double ValueAtEstimate(Objective objective) => evaluator.Value(objective, fitted, optimizer.Point);
}
