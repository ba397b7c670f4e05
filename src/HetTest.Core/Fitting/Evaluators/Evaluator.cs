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

/// <summary>A summary of the rows' log variances at one point.</summary>
/// <param name="HeaviestRow">The row with the lowest.</param>
internal readonly record struct LogVariances(double Sum, double Lowest, double Highest, int HeaviestRow)
{
    public static LogVariances None => new(0, double.PositiveInfinity, double.NegativeInfinity, 0);

    public double Spread => Highest - Lowest;

    /// <summary>With further rows, of which the first is row <paramref name="start"/>.</summary>
    [MethodImpl(Simd.Hot)]
    public LogVariances With(ReadOnlySpan<double> values, int start)
    {
        (double sum, double lowest, double highest, int heaviestRow) = this;
        for (int i = 0; i < values.Length; i++)
        {
            double value = values[i];
            sum += value;
            if (value > highest) highest = value;
            if (value < lowest)
            {
                lowest = value;
                heaviestRow = start + i;
            }
        }
        return new(sum, lowest, highest, heaviestRow);
    }

    public LogVariances With(LogVariances other)
    {
        LogVariances lower = other.Lowest < Lowest ? other : this;
        return lower with { Sum = Sum + other.Sum, Highest = Math.Max(Highest, other.Highest) };
    }
}

/// <summary>What each row adds to the derivatives, in the notation of <see cref="Fitting.Objective"/>.</summary>
/// <param name="Precision">c.</param>
/// <param name="IsExact">Whether the Hessian will get its last term in full, and so needs no stand-in.</param>
internal readonly record struct DerivativeTerms(
    Objective Objective,
    VarianceFunction Function,
    double Precision,
    bool IsExact)
{
    /// <summary>Finds the weight of each row in the gradient, and in the Hessian.</summary>
    /// <param name="leverage">h, or zeros for an objective without the determinant.</param>
    [MethodImpl(Simd.Hot)]
    public void Weigh(ReadOnlySpan<double> leverage, double[] residuals, double[] forGradient, double[] forHessian)
    {
        double c = Precision;
        double total = Objective.Total;
        double curvature = Function.Curvature;
        bool isExact = IsExact;
        for (int i = 0; i < leverage.Length; i++)
        {
            double h = leverage[i];
            double t = c * residuals[i] * residuals[i] + h;
            forGradient[i] = total - t;
            forHessian[i] = t + curvature * (total - t) - (isExact ? 0 : h * h);
        }
    }
}

/// <summary>The sums over rows that an <see cref="Objective"/>'s derivatives are made of.</summary>
internal sealed class DerivativeSums(int k, int p)
{
    public double[] Gradient { get; } = new double[p];

    /// <summary>The first and last terms of the Hessian.</summary>
    public double[] Hessian { get; } = new double[Cholesky.PackedLength(p)];

    /// <summary>J′J, summed only for the Linear variance function.</summary>
    public double[] Metric { get; } = new double[Cholesky.PackedLength(p)];

    /// <summary>J′u.</summary>
    public double[] Score { get; } = new double[p];

    /// <summary>U′(r∘J), for the orthonormal columns U of the weighted X.</summary>
    public double[][] CrossTerms { get; } = Vectors.Columns(p, k);

    [MethodImpl(Simd.Hot)]
    public void Clear()
    {
        Gradient.AsSpan().Clear();
        Hessian.AsSpan().Clear();
        Metric.AsSpan().Clear();
        Score.AsSpan().Clear();
        foreach (double[] column in CrossTerms) column.AsSpan().Clear();
    }

    /// <summary>Takes in the sums over other rows.</summary>
    public void Add(DerivativeSums other)
    {
        Vectors.AddScaled(Gradient, 1, other.Gradient);
        Vectors.AddScaled(Hessian, 1, other.Hessian);
        Vectors.AddScaled(Metric, 1, other.Metric);
        Vectors.AddScaled(Score, 1, other.Score);
        for (int a = 0; a < p; a++) Vectors.AddScaled(CrossTerms[a], 1, other.CrossTerms[a]);
    }

    /// <summary>Puts the derivatives together, once all rows are in.</summary>
    [MethodImpl(Simd.Hot)]
    public void WriteTo(Quadratic result, DerivativeTerms terms)
    {
        Objective objective = terms.Objective;
        Gradient.CopyTo(result.Gradient, 0);
        if (terms.Function.IsLinear) Metric.CopyTo(result.Metric, 0);
        for (int a = 0; a < p; a++)
        {
            for (int b = 0; b <= a; b++)
            {
                double throughMean = 2 * terms.Precision * Vectors.Dot(CrossTerms[a], CrossTerms[b]);
                double throughScale = objective.HasScale ? Score[a] * Score[b] / objective.Power : 0;
                int cell = Cholesky.Index(a, b);
                result.Hessian[cell] = Hessian[cell] - throughMean - throughScale;
            }
        }
    }
}
