using System.Runtime.CompilerServices;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;

namespace HetTest.Core.Fitting;

/// <summary>Evaluates an <see cref="Objective"/> for one response by QR, and so accurately under any weights.</summary>
internal sealed class QrEvaluator
{
    private const double Precision = 1e-15, SmallestLogVariance = -300;

    // The slabs depend on n alone, so that the number of threads cannot change the rounding.
    private const int SlabRows = 50_000, MostSlabs = 16;

    private readonly VarianceModel model;
    private readonly Workload workload;
    private readonly RowSlab[] slabs;
    private readonly double[] coefficients;
    private readonly int k;

    public QrEvaluator(double[][] x, VarianceModel model, Workload workload)
    {
        (this.model, this.workload, k, coefficients) = (model, workload, x.Length, new double[x.Length]);
        slabs = new RowSlab[Math.Max(1, Math.Min(MostSlabs, model.Rows / SlabRows))];
        int Edge(int slab) => (int)((long)model.Rows * slab / slabs.Length);
        for (int i = 0; i < slabs.Length; i++) slabs[i] = new(x, model, Edge(i), Edge(i + 1), workload);
    }

    /// <summary>At the last point evaluated.</summary>
    public LogVariances LogVariances => slabs[0].LogVariances;

    private double[][] Triangle => slabs[0].Triangle;

    private double SumOfSquares => Triangle[k][k] * Triangle[k][k];

    [MethodImpl(Simd.Hot)]
    public double Value(Objective objective, double[] y, double[] point)
    {
        if (slabs.Length == 1) slabs[0].Factor(y, point);
        else FactorSideBySide(y, point);
        double logDeterminant = 0;
        for (int j = 0; objective.Restricted && j < k; j++) logDeterminant += 2 * Math.Log(Triangle[j][j]);
        return objective.Value(SumOfSquares, LogVariances.Sum, logDeterminant);
    }

    /// <param name="wantsExactHessian">Granted where it is cheap; on many rows the approximation is as good.</param>
    [MethodImpl(Simd.Hot)]
    public void Evaluate(Objective objective, double[] y, double[] point, Quadratic result, bool wantsExactHessian)
    {
        result.Value = Value(objective, y, point);
        if (!double.IsFinite(result.Value)) return;
        result.Noise = Noise(y, objective.Power > 0 ? SumOfSquares / model.Rows : 1);

        double c = objective.Power > 0 ? objective.Power / SumOfSquares : 1;
        RowSlab all = slabs[0];
        if (slabs.Length == 1) all.Differentiate(objective, y, point, Triangle, c, wantsExactHessian);
        else DifferentiateSideBySide(objective, y, point, c);
        all.Sums.Gradient.CopyTo(result.Gradient, 0);
        if (model.Function.IsLinear) all.Sums.Metric.CopyTo(result.Metric, 0);
        for (int a = 0, cell = 0; a < point.Length; a++)
        {
            for (int b = 0; b <= a; b++, cell++)
            {
                result.Hessian[cell] = all.Sums.Hessian[cell] - 2 * c * Vectors.Dot(all.CrossTerms[a], all.CrossTerms[b])
                    - (objective.Power > 0 ? all.Score[a] * all.Score[b] / objective.Power : 0);
            }
        }
    }

    private void FactorSideBySide(double[] y, double[] point)
    {
        workload.ForEach("Fitting", slabs.Length, () => i => slabs[i].Factor(y, point));
        foreach (RowSlab slab in slabs.Skip(1)) slabs[0].MergeFactor(slab);
    }

    private void DifferentiateSideBySide(Objective objective, double[] y, double[] point, double c)
    {
        workload.ForEach("Fitting", slabs.Length, () => i => slabs[i].Differentiate(objective, y, point, Triangle, c, wantsExactHessian: false));
        foreach (RowSlab slab in slabs.Skip(1)) slabs[0].MergeDerivatives(slab);
    }

    /// <summary>The rounding in the heaviest row's residual, in its standard deviations; and in a Linear ρ, which cancellation makes small.</summary>
    private double Noise(double[] y, double scale)
    {
        if (LogVariances.Lowest < SmallestLogVariance) return double.PositiveInfinity;
        Array.Copy(Triangle[k], coefficients, k);
        for (int j = k - 1; j >= 0; j--) Vectors.AddScaled(coefficients.AsSpan(0, j), -(coefficients[j] /= Triangle[j][j]), Triangle[j]);
        double size = Math.Abs(y[LogVariances.HeaviestRow]) + Vectors.Norm(coefficients) / Math.Sqrt(model.Rows);
        double cancellation = model.Function.IsLinear ? Math.Exp(LogVariances.Spread / Math.Abs(model.Function.Exponent)) : 0;
        return Precision * (size / Math.Sqrt(scale * Math.Exp(LogVariances.Lowest)) + cancellation);
    }
}
