using HetTest.Core.Modelling;
using MathNet.Numerics.LinearAlgebra;

namespace HetTest.Core.Tests;

/// <summary>f and fm straight from their definitions, by MathNet's QR, and minimised with numerical derivatives.</summary>
internal sealed class DenseLikelihood(Matrix<double> x, Matrix<double> z, Vector<double> y, VarianceFunction function)
{
    /// <summary>LR, LRm and Lm.</summary>
    public double[] Statistics()
    {
        Vector<double> zero = Vector<double>.Build.Dense(z.ColumnCount), plain = Minimize(false), modified = Minimize(true);
        return [Value(zero, false) - Value(plain, false), Value(zero, true) - Value(modified, true), Value(zero, true) - Value(plain, true)];
    }

    private double Value(Vector<double> delta, bool isModified)
    {
        var logs = (z * delta).Map(rho => function.IsLinear ? function.Exponent * Math.Log(1 + rho) : rho, Zeros.Include);
        var roots = Matrix<double>.Build.DiagonalOfDiagonalVector(((logs.Average() - logs) / 2).PointwiseExp());
        var qr = (roots * x).QR();
        double s = Math.Pow((roots * (y - x * qr.Solve(roots * y))).L2Norm(), 2);
        return isModified
            ? (x.RowCount - x.ColumnCount - 2) * Math.Log(s) + 2 * qr.R.Diagonal().PointwiseAbs().PointwiseLog().Sum()
            : x.RowCount * Math.Log(s);
    }

    private Vector<double> Minimize(bool isModified)
    {
        int p = z.ColumnCount;
        Vector<double> delta = Vector<double>.Build.Dense(p), step = null;
        Vector<double> Along(int a, double size) => Vector<double>.Build.Dense(p, b => a == b ? size : 0);
        Vector<double> Gradient(Vector<double> at) => Vector<double>.Build.Dense(p, a => (Value(at + Along(a, 1e-5), isModified) - Value(at - Along(a, 1e-5), isModified)) / 2e-5);
        for (int iteration = 0; iteration < 200 && !(step?.L2Norm() < 1e-8); iteration++)
        {
            var gradient = Gradient(delta);
            step = Matrix<double>.Build.DenseOfColumnVectors(Enumerable.Range(0, p).Select(a => (Gradient(delta + Along(a, 1e-4)) - gradient) / 1e-4)).Solve(gradient);
            if (step * gradient < 0) step = gradient / x.RowCount;
            step *= Math.Min(1, 0.2 / (z * step).InfinityNorm());
            delta -= step;
        }
        return delta;
    }
}
