using HetTest.Core.Numerics;

namespace HetTest.Core.Fitting;

/// <summary>An objective and its derivatives at one point. The matrices are packed lower triangles.</summary>
internal sealed class Quadratic
{
    public Quadratic(int order)
    {
        Gradient = new double[order];
        Hessian = new double[Cholesky.PackedLength(order)];
        Metric = new double[Hessian.Length];
        for (int a = 0; a < order; a++) Metric[Cholesky.Index(a, a)] = 1;
    }

    public double Value { get; set; }

    public double[] Gradient { get; }

    public double[] Hessian { get; }

    /// <summary>J′J, which is the identity unless the variance function is Linear.</summary>
    public double[] Metric { get; }

    /// <summary>
    /// How far rounding may have moved <see cref="Value"/>. It grows without bound as some row's variance goes to zero.
    /// </summary>
    public double Noise { get; set; }
}
