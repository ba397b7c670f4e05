using HetTest.Core.Numerics;

namespace HetTest.Core.Fitting;

/// <summary>
/// A criterion to minimise, −2 log likelihood up to a constant:
///
///     Power log S + Total Σ η + log det X′VX      (the determinant only if Restricted)
///
/// Here η is each row's log variance, V = diag exp(−η), and S the residual sum of squares weighted by V.
/// With Power = 0 no common scale is estimated, and the first term is S itself.
///
/// Every evaluator uses these derivatives. Let r be the weighted residuals, H the weighted hat matrix with diagonal h,
/// J = ∂η/∂point, c = Power / S (or 1), u = c r², and t = u + h (or u, without the determinant):
///
///     gradient = J′(Total − t)
///     Hessian  = J′ diag(t + curvature (Total − t)) J − 2c (r∘J)′H(r∘J) − (J′u)(J′u)′ / Power − J′(H∘H)J
///
/// The last term belongs to the determinant. It is the dearest and the smallest, so its diagonal h² may stand in for
/// it; that changes the route to the minimum, not the minimum.
/// </summary>
internal sealed record Objective(double Power, double Total, bool Restricted)
{
    /// <summary>The likelihood when the variance model holds the scale too.</summary>
    public static Objective KnownScale { get; } = new(0, 1, false);

    /// <summary>f, the profile likelihood.</summary>
    public static Objective Profile(int n) => new(n, 1, false);

    /// <summary>fm, the modified profile likelihood of Cox and Reid.</summary>
    public static Objective ModifiedProfile(int n, int k) => new(n - k - 2, (n - 2.0) / n, true);

    public static Objective Reml(int n, int k) => new(n - k, 1, true);

    /// <summary>Whether a common scale is estimated, and profiled out.</summary>
    public bool HasScale => Power > 0;

    public double Value(double sumOfSquares, double logVarianceSum, double logDeterminant)
    {
        double misfit = HasScale ? Power * Math.Log(sumOfSquares) : sumOfSquares;
        return misfit + Total * logVarianceSum + (Restricted ? logDeterminant : 0);
    }

    /// <summary>c, the reciprocal of the common scale.</summary>
    public double Precision(double sumOfSquares) => HasScale ? Power / sumOfSquares : 1;
}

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
