using HetTest.Core.Modelling;
using HetTest.Core.Numerics;

namespace HetTest.Core.Fitting;

/// <summary>
/// Lawley's ε for the normal linear model with variance H(Wγ): Aubin and Cordeiro (1997), equation (9), with the factor
/// that its last term lacks. With A = UU′ and B = VV′, their diagonals a and b, and s = 1 + r:
///
///     ε = (−½ − 3r + ½r²) a′a + (⅓ + 2r − r²) Σ A³ + ½ s² a′Aa + (1 − r) a′b − Σ A∘B² + ½ b′Ab + s a′Ab
/// </summary>
internal static class BartlettTerm
{
    /// <param name="v">An orthonormal basis of diag(H^−½) X.</param>
    /// <param name="u">An orthonormal basis of diag(H′/H) W.</param>
    public static double Epsilon(double[][] v, double[][] u, int n, double r, Workload workload)
    {
        if (u.Length == 0) return 0;
        double s = 1 + r;
        double[] a = HatProducts.Diagonal(u, n);
        double epsilon = (-0.5 - 3 * r + r * r / 2) * Vectors.Dot(a, a)
            + (1.0 / 3 + 2 * r - r * r) * HatProducts.TripleSum(u, u, n, workload)
            + s * s / 2 * HatProducts.Explained(u, a);
        if (v.Length == 0) return epsilon;
        double[] b = HatProducts.Diagonal(v, n);
        return epsilon + (1 - r) * Vectors.Dot(a, b) - HatProducts.TripleSum(u, v, n, workload)
            + HatProducts.Explained(u, b) / 2 + s * HatProducts.Form(u, a, b);
    }

    /// <summary>c = ε(X, W) − ε(X, 1) at constant variance, for the likelihood ratio test.</summary>
    public static double ForLikelihoodRatio(Basis x, Basis w, VarianceFunction function, Workload workload) =>
        Epsilon(x.Columns, w.Columns, x.Rows, function.Curvature, workload) - (3.0 * (x.Rank + 1) * (x.Rank + 1) - 1) / (6.0 * x.Rows);

    /// <summary>cm = ε(no X, W) − 1/(3n) − 2p/n, for the modified test; equation (7) of Ferrari et al. (2004) when H is exp.</summary>
    public static double ForModifiedLikelihoodRatio(Basis w, VarianceFunction function, Workload workload) =>
        Epsilon([], w.Columns, w.Rows, function.Curvature, workload) - (1.0 / 3 + 2.0 * (w.Rank - 1)) / w.Rows;

    /// <summary>1 + c/df, which must be positive to be of any use.</summary>
    public static double Factor(double correction, int degreesOfFreedom) =>
        1 + correction / degreesOfFreedom is > 0 and double factor
            ? factor
            : throw new HetTestException(ErrorId.UndefinedStatistic,
                "The Bartlett factor is not positive: there are too few rows for this variance function. " +
                "Use the Exponential variance function, or an uncorrected test with -PValueMethod MonteCarlo.");
}
