using System.Runtime.CompilerServices;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;

namespace HetTest.Core.Fitting.Evaluators;

/// <summary>Evaluates an <see cref="Objective"/> for one response, accurately under any weights.</summary>
internal abstract class Evaluator(VarianceModel model)
{
    private const double MachinePrecision = 1e-15;
    private const double SmallestLogVariance = -300;

    private double sumOfSquares;

    /// <summary>At the last point evaluated.</summary>
    public LogVariances LogVariances { get; private set; }

    protected VarianceModel Model => model;

    protected abstract bool AffordsExactHessian { get; }

    [MethodImpl(Simd.Hot)]
    public double Value(Objective objective, double[] y, double[] point)
    {
        Regression regression = Regress(y, point);
        LogVariances = regression.LogVariances;
        sumOfSquares = regression.SumOfSquares;
        return objective.Value(sumOfSquares, LogVariances.Sum, regression.LogDeterminant);
    }

    /// <param name="wantsExactHessian">Granted where it is cheap; on many rows the approximation is as good.</param>
    [MethodImpl(Simd.Hot)]
    public void Evaluate(Objective objective, double[] y, double[] point, Quadratic result, bool wantsExactHessian)
    {
        result.Value = Value(objective, y, point);
        if (!double.IsFinite(result.Value)) return;
        result.Noise = Noise(y, objective.HasScale ? sumOfSquares / model.Rows : 1);
        bool isExact = wantsExactHessian && objective.Restricted && AffordsExactHessian;
        DerivativeTerms terms = new(objective, model.Function, objective.Precision(sumOfSquares), isExact);
        Differentiate(terms, y, point, result);
    }

    /// <summary>Fits the weighted regression at a point.</summary>
    protected abstract Regression Regress(double[] y, double[] point);

    /// <summary>The norm of that regression's fitted values, without their weights.</summary>
    protected abstract double FittedNorm();

    /// <summary>Sets the gradient, Hessian and metric at the point of that regression.</summary>
    protected abstract void Differentiate(DerivativeTerms terms, double[] y, double[] point, Quadratic result);

    /// <summary>
    /// The rounding in the heaviest row's residual, in its standard deviations; and that in a Linear ρ, which
    /// cancellation makes small.
    /// </summary>
    private double Noise(double[] y, double scale)
    {
        if (LogVariances.Lowest < SmallestLogVariance) return double.PositiveInfinity;
        double size = Math.Abs(y[LogVariances.HeaviestRow]) + FittedNorm() / Math.Sqrt(model.Rows);
        double smallestDeviation = Math.Sqrt(scale * Math.Exp(LogVariances.Lowest));
        VarianceFunction function = model.Function;
        double cancellation = function.IsLinear ? Math.Exp(LogVariances.Spread / Math.Abs(function.Exponent)) : 0;
        return MachinePrecision * (size / smallestDeviation + cancellation);
    }

    /// <param name="LogDeterminant">log det X′VX.</param>
    protected readonly record struct Regression(LogVariances LogVariances, double SumOfSquares, double LogDeterminant);
}
