using HetTest.Core.Modelling;
using MathNet.Numerics.LinearAlgebra;

namespace HetTest.Core.Tests;

/// <summary>f and fm straight from their definitions, by MathNet's QR, minimised with numerical derivatives.</summary>
internal sealed class DenseLikelihood(Matrix<double> x, Matrix<double> z, Vector<double> y, VarianceFunction function)
{
    private delegate double Criterion(Vector<double> delta);

    private Vector<double> Zero => Vector<double>.Build.Dense(z.ColumnCount);

    /// <summary>LR, LRm and Lm.</summary>
    public double[] Statistics()
    {
        Vector<double> plain = Minimize(Profile);
        Vector<double> modified = Minimize(Modified);
        return [Profile(Zero) - Profile(plain), Modified(Zero) - Modified(modified), Modified(Zero) - Modified(plain)];
    }

    private double Profile(Vector<double> delta) => x.RowCount * Math.Log(Regress(delta).SumOfSquares);

    private double Modified(Vector<double> delta)
    {
        (double sumOfSquares, double logDeterminant) = Regress(delta);
        return (x.RowCount - x.ColumnCount - 2) * Math.Log(sumOfSquares) + logDeterminant;
    }

    private (double SumOfSquares, double LogDeterminant) Regress(Vector<double> delta)
    {
        var logs = function.IsLinear ? function.Exponent * (1 + z * delta).PointwiseLog() : z * delta;
        var roots = Matrix<double>.Build.DiagonalOfDiagonalVector(((logs.Average() - logs) / 2).PointwiseExp());
        var qr = (roots * x).QR();
        var residuals = roots * (y - x * qr.Solve(roots * y));
        return (residuals * residuals, 2 * qr.R.Diagonal().PointwiseAbs().PointwiseLog().Sum());
    }

    /// <summary>Newton's method in short steps, and downhill where that points the other way.</summary>
    private Vector<double> Minimize(Criterion criterion)
    {
        Vector<double> delta = Zero;
        for (int iteration = 0; iteration < 200; iteration++)
        {
            var gradient = Gradient(criterion, delta);
            var step = Hessian(criterion, delta, gradient).Solve(gradient);
            if (step * gradient < 0) step = gradient / x.RowCount;
            step *= Math.Min(1, 0.2 / (z * step).InfinityNorm());
            delta -= step;
            if (step.L2Norm() < 1e-8) break;
        }
        return delta;
    }

    private Vector<double> Gradient(Criterion criterion, Vector<double> at)
    {
        const double Step = 1e-5;
        double Slope(int a) => (criterion(at + Along(a, Step)) - criterion(at - Along(a, Step))) / (2 * Step);
        return Vector<double>.Build.Dense(at.Count, Slope);
    }

    private Matrix<double> Hessian(Criterion criterion, Vector<double> at, Vector<double> gradient)
    {
        const double Step = 1e-4;
        Vector<double> Column(int a) => (Gradient(criterion, at + Along(a, Step)) - gradient) / Step;
        return Matrix<double>.Build.DenseOfColumnVectors(Enumerable.Range(0, at.Count).Select(Column));
    }

    private Vector<double> Along(int axis, double size) =>
        Vector<double>.Build.Dense(z.ColumnCount, a => a == axis ? size : 0);
}
