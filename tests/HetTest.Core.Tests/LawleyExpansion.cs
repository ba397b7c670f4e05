using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace HetTest.Core.Tests;

/// <summary>
/// Lawley (1956), summed term by term over all indices, from the cumulants of ℓ = −½ log H − ½ (y − μ)² / H.
/// </summary>
/// <param name="exponent">0 stands for H = exp(ρ), and any other θ for ρ^θ.</param>
internal sealed class LawleyExpansion(double[][] x, double[][] w, double[] rho, double exponent)
{
    private readonly double[][] columns = [.. x, .. w];

    public double Epsilon()
    {
        var information = Matrix<double>.Build.Dense(columns.Length, columns.Length, (r, s) => K([r, s]));
        var pairs = information.Inverse().EnumerateIndexed().ToList();
        double sum = 0;
        foreach ((int r, int s, double rs) in pairs)
        {
            foreach ((int t, int u, double tu) in pairs)
            {
                sum += rs * tu * FourIndexTerm(r, s, t, u);
                foreach ((int v, int z, double vz) in pairs) sum -= rs * tu * vz * SixIndexTerm(r, s, t, u, v, z);
            }
        }
        return sum;
    }

    private double FourIndexTerm(int r, int s, int t, int u) => K([r, s, t, u]) / 4 - K([r, s, t], u) + K([r, t], s, u);

    private double SixIndexTerm(int r, int s, int t, int u, int v, int z) =>
        K([r, t, v]) * (K([s, u, z]) / 6 - K([s, z], u))
        + K([r, t, u]) * (K([s, v, z]) / 4 - K([s, z], v))
        + K([r, t], v) * K([s, z], u)
        + K([r, t], u) * K([s, z], v);

    /// <summary>The expected derivative of ℓ by the inner parameters, then differentiated by the outer ones.</summary>
    private double K(int[] inner, params int[] outer)
    {
        int byMean = inner.Count(IsMean);
        if (outer.Any(IsMean) || byMean is not (0 or 2)) return 0;
        int byVariance = inner.Length - byMean;
        double sum = 0;
        for (int row = 0; row < rho.Length; row++)
        {
            double product = inner.Concat(outer).Aggregate(1.0, (soFar, j) => soFar * columns[j][row]);
            double derivative = byMean == 2
                ? -PowerDerivative(rho[row], -1, byVariance + outer.Length)
                : ByVarianceAlone(rho[row], byVariance, outer.Length);
            sum += product * derivative;
        }
        return sum;
    }

    private bool IsMean(int parameter) => parameter < x.Length;

    /// <summary>The expectation turns (y − μ)² into H, so the outer derivatives follow Leibniz's rule.</summary>
    private double ByVarianceAlone(double at, int inner, int outer)
    {
        double sum = LogDerivative(at, inner + outer);
        for (int j = 0; j <= outer; j++)
        {
            double product = PowerDerivative(at, 1, j) * PowerDerivative(at, -1, inner + outer - j);
            sum += SpecialFunctions.Binomial(outer, j) * product;
        }
        return -sum / 2;
    }

    /// <summary>Of H, or of 1 / H for a sign of −1.</summary>
    private double PowerDerivative(double at, int sign, int order)
    {
        if (exponent == 0) return Math.Pow(sign, order) * Math.Exp(sign * at);
        double power = sign * exponent;
        double derivative = Math.Pow(at, power - order);
        for (int j = 0; j < order; j++) derivative *= power - j;
        return derivative;
    }

    private double LogDerivative(double at, int order)
    {
        if (exponent == 0) return order == 1 ? 1 : 0;
        return exponent * Math.Pow(-1, order - 1) * SpecialFunctions.Factorial(order - 1) / Math.Pow(at, order);
    }
}
