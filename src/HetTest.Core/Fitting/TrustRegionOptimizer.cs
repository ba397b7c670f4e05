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
    private const double FirstRadius = 2, LargestRadius = 8, SmallestRadius = 1e-9;
    private const int MostEvaluations = 400;

    // Over so short a Newton step the quadratic is more exact than the rounding in the objective's value.
    private const double Trusted = 0.01;

    // With more noise than this, a variance is zero as far as the digits of the data can tell.
    private const double MostNoise = 0.01;

    private readonly double[] accepted = new double[model.Columns.Length];
    private readonly double[] step = new double[model.Columns.Length];
    private readonly double[] system = new double[Cholesky.PackedLength(model.Columns.Length)];
    private Quadratic current = new(model.Columns.Length);
    private double radius;
    private double stepSize;
    private bool damped;

    /// <summary>Where to evaluate next; after convergence, the estimate.</summary>
    public double[] Point { get; } = new double[model.Columns.Length];

    public Quadratic Trial { get; private set; } = new(model.Columns.Length);

    /// <summary>The objective at the estimate.</summary>
    public double Minimum { get; private set; }

    public int Evaluations { get; private set; }

    /// <summary>Whether the last step was so short that it is settled which maximum will be reached.</summary>
    public bool IsNear => !damped && stepSize < Trusted;

    /// <summary>Starts afresh from the point 0.</summary>
    [MethodImpl(Simd.Inline)]
    public void Reset()
    {
        for (int a = 0; a < Point.Length; a++) Point[a] = 0;
        Restart();
    }

    /// <summary>Starts afresh from <see cref="Point"/>.</summary>
    [MethodImpl(Simd.Inline)]
    public void Restart() => (Evaluations, radius, stepSize, damped) = (0, FirstRadius, double.PositiveInfinity, false);

    [MethodImpl(Simd.Hot)]
    public OptimizerState Advance()
    {
        bool isFirst = Evaluations++ == 0;
        if (double.IsFinite(Trial.Value) && (isFirst || IsNear || Trial.Value < current.Value + current.Noise))
        {
            (current, Trial) = (Trial, current);
            for (int a = 0; a < step.Length; a++) accepted[a] = Point[a];
            if (!(current.Noise < MostNoise)) return OptimizerState.NoMaximum;
            if (damped) radius = Math.Min(2 * radius, LargestRadius);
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

        // The step must be small, not just the gain: on a likelihood that only levels off, the gain alone goes to zero.
        bool isAtRounding = -slope < current.Noise && stepSize < 0.25;
        if (damped || !(stepSize < tolerance || isAtRounding)) return OptimizerState.Climbing;
        Minimum = current.Value + slope / 2;
        return OptimizerState.Converged;
    }

    /// <summary>Levenberg and Marquardt: adds ever more of the metric to the Hessian until the step fits the radius.</summary>
    [MethodImpl(Simd.Hot)]
    private bool TryChooseStep()
    {
        double[] hessian = current.Hessian, metric = current.Metric, gradient = current.Gradient;
        for (double damping = 0; damping < 1e30; damping = Math.Max(4 * damping, 1.0 / 64))
        {
            for (int cell = 0; cell < system.Length; cell++) system[cell] = hessian[cell] + damping * metric[cell];
            for (int a = 0; a < step.Length; a++) step[a] = -gradient[a];
            if (!Cholesky.TrySolve(system, step)) continue;
            stepSize = model.LargestChange(accepted, step, radius);
            damped = damping > 0;
            if (stepSize <= radius) return true;
        }
        return false;
    }
}
