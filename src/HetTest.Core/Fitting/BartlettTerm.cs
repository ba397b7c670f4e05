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
    /// <param name="v">The basis of diag(H^−½) X.</param>
    /// <param name="u">The basis of diag(H′/H) W.</param>
    public static double Epsilon(Basis v, Basis u, double r, Workload workload)
    {
        double s = 1 + r;
        double[] a = u.Leverage();
        double cubes = HatProducts.TripleSum(u, u, workload);
        double withoutMean = (-0.5 - 3 * r + r * r / 2) * Vectors.Dot(a, a)
            + (1.0 / 3 + 2 * r - r * r) * cubes
            + s * s / 2 * HatProducts.Explained(u.Columns, a);
        if (v.Rank == 0) return withoutMean;

        double[] b = v.Leverage();
        return withoutMean
            + (1 - r) * Vectors.Dot(a, b)
            - (v == u ? cubes : HatProducts.TripleSum(u, v, workload))
            + HatProducts.Explained(u.Columns, b) / 2
            + s * HatProducts.Form(u.Columns, a, b);
    }

    /// <summary>c = ε(X, W) − ε(X, 1) at constant variance, for the likelihood ratio test.</summary>
    public static double ForLikelihoodRatio(Basis x, Basis w, VarianceFunction function, Workload workload)
    {
        double underNull = (3.0 * (x.Rank + 1) * (x.Rank + 1) - 1) / (6.0 * x.Rows);
        return Epsilon(x, w, function.Curvature, workload) - underNull;
    }

    /// <summary>
    /// cm = ε(no X, W) − 1/(3n) − 2p/n, for the modified test; equation (7) of Ferrari et al. (2004) when H is exp.
    /// </summary>
    public static double ForModifiedLikelihoodRatio(Basis w, VarianceFunction function, Workload workload)
    {
        Basis noMean = new(w.Rows);
        int p = w.Rank - 1;
        return Epsilon(noMean, w, function.Curvature, workload) - (1.0 / 3 + 2.0 * p) / w.Rows;
    }

    /// <summary>1 + c/df, which must be positive to be of any use.</summary>
    public static double Factor(double correction, int degreesOfFreedom)
    {
        double factor = 1 + correction / degreesOfFreedom;
        if (factor > 0) return factor;
        throw new HetTestException(ErrorId.UndefinedStatistic,
            "The Bartlett factor is not positive: there are too few rows for this variance function. " +
            "Use the Exponential variance function, or an uncorrected test with -PValueMethod MonteCarlo.");
    }
}
