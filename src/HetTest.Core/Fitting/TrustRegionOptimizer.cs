using System.Runtime.CompilerServices;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;

namespace HetTest.Core.Fitting;

internal enum OptimizerState
{
    Climbing,
    Converged,
    NoMaximum,
}

/// <summary>
/// Climbs a likelihood by Newton's method in a trust region, so that it reaches the maximum nearest its start and does
/// not jump to another. The caller fills <see cref="Trial"/> at <see cref="Point"/> and calls <see cref="Advance"/>,
/// again and again: thus one procedure serves a single fit and each lane of the simulation kernel.
/// All step sizes are the largest change in any row's log variance.
/// </summary>
internal sealed class TrustRegionOptimizer(VarianceModel model, double tolerance)
{
    private const double FirstRadius = 2;
    private const double LargestRadius = 8;
    private const double SmallestRadius = 1e-9;
    private const double FirstDamping = 1.0 / 64;
    private const double MostDamping = 1e30;
    private const int MostEvaluations = 400;

    // Over so short a Newton step the quadratic is more exact than the rounding in the objective's value.
    private const double TrustedStep = 0.01;

    // A step whose gain is lost in rounding ends the climb, unless it is longer than this.
    private const double LongestFinalStep = 0.25;

    // With more noise than this, a variance is zero as far as the digits of the data can tell.
    private const double MostNoise = 0.01;

    private readonly double[] accepted = new double[model.Columns.Length];
    private readonly double[] step = new double[model.Columns.Length];
    private readonly double[] system = new double[Cholesky.PackedLength(model.Columns.Length)];
    private Quadratic current = new(model.Columns.Length);
    private double radius;
    private double stepSize;
    private bool isDamped;

    /// <summary>Where to evaluate next; after convergence, the estimate.</summary>
    public double[] Point { get; } = new double[model.Columns.Length];

    public Quadratic Trial { get; private set; } = new(model.Columns.Length);

    /// <summary>The objective at the estimate.</summary>
    public double Minimum { get; private set; }

    public int Evaluations { get; private set; }

    /// <summary>Whether the last step was so short that it is settled which maximum will be reached.</summary>
    public bool IsNear => !isDamped && stepSize < TrustedStep;

    /// <summary>Starts afresh from the point 0.</summary>
    [MethodImpl(Simd.Inline)]
    public void Reset()
    {
        for (int a = 0; a < Point.Length; a++) Point[a] = 0;
        Restart();
    }

    /// <summary>Starts afresh from <see cref="Point"/>.</summary>
    [MethodImpl(Simd.Inline)]
    public void Restart()
    {
        Evaluations = 0;
        radius = FirstRadius;
        stepSize = double.PositiveInfinity;
        isDamped = false;
    }

    [MethodImpl(Simd.Hot)]
    public OptimizerState Advance()
    {
        bool isFirst = Evaluations == 0;
        Evaluations++;
        bool isBetter = isFirst || IsNear || Trial.Value < current.Value + current.Noise;
        if (isBetter && double.IsFinite(Trial.Value))
        {
            (current, Trial) = (Trial, current);
            for (int a = 0; a < step.Length; a++) accepted[a] = Point[a];
            if (!(current.Noise < MostNoise)) return OptimizerState.NoMaximum;
            if (isDamped) radius = Math.Min(2 * radius, LargestRadius);
        }
        else
        {
            radius = stepSize / 4;
            if (isFirst || radius < SmallestRadius) return OptimizerState.NoMaximum;
        }

        if (Evaluations == MostEvaluations || !TryChooseStep()) return OptimizerState.NoMaximum;
        double slope = 0;
        for (int a = 0; a < step.Length; a++)
        {
            Point[a] = accepted[a] + step[a];
            slope += step[a] * current.Gradient[a];
        }

        // The step must be small, not just the gain: where a likelihood only levels off, the gain alone goes to zero.
        bool isAtRounding = -slope < current.Noise && stepSize < LongestFinalStep;
        bool hasSettled = stepSize < tolerance || isAtRounding;
        if (isDamped || !hasSettled) return OptimizerState.Climbing;
        Minimum = current.Value + slope / 2;
        return OptimizerState.Converged;
    }

    /// <summary>Levenberg and Marquardt: adds ever more of the metric to the Hessian until the step fits.</summary>
    [MethodImpl(Simd.Hot)]
    private bool TryChooseStep()
    {
        double[] hessian = current.Hessian;
        double[] metric = current.Metric;
        double[] gradient = current.Gradient;
        for (double damping = 0; damping < MostDamping; damping = Math.Max(4 * damping, FirstDamping))
        {
            for (int cell = 0; cell < system.Length; cell++) system[cell] = hessian[cell] + damping * metric[cell];
            for (int a = 0; a < step.Length; a++) step[a] = -gradient[a];
            if (!Cholesky.TrySolve(system, step)) continue;
            stepSize = model.LargestChange(accepted, step, radius);
            isDamped = damping > 0;
            if (stepSize <= radius) return true;
        }
        return false;
    }
}
