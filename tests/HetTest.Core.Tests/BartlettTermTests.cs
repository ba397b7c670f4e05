using HetTest.Core.Fitting;
using HetTest.Core.Modelling;
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace HetTest.Core.Tests;

public class BartlettTermTests
{
    /// <summary>0 stands for exp(ρ), and any other θ for ρ^θ.</summary>
    public static TheoryData<double> Exponents => [0, 1, 2, 4];

    private static VarianceFunction FunctionOf(double exponent) => exponent == 0 ? new() : new(VarianceKind.Linear, exponent);

    [Theory]
    [MemberData(nameof(Exponents))]
    public void With_constant_variance_epsilon_depends_only_on_n_and_k(double exponent)
    {
        Design design = DesignOf(TableOf(RandomData(new(1), 23, 4), $"y ~ {Sum(4)} | 1"));
        Close((3.0 * 6 * 6 - 1) / (6 * 23), BartlettTerm.Epsilon(design.Mean.Columns, design.Variance.Columns, 23, FunctionOf(exponent).Curvature, Work()), 1e-12);
    }

    [Theory]
    [MemberData(nameof(Exponents))]
    public void A_one_way_layout_gives_eleven_sixths_of_the_reciprocal_sizes(double exponent)
    {
        int[] sizes = [3, 5, 11, 4];
        Design design = DesignOf(TableOf(new() { ["g"] = sizes.SelectMany((size, j) => Enumerable.Repeat($"g{j}", size)).ToArray() }, "~ g"));
        Close(11.0 / 6 * sizes.Sum(size => 1.0 / size), BartlettTerm.Epsilon(design.Mean.Columns, design.Variance.Columns, 23, FunctionOf(exponent).Curvature, Work()), 1e-12);
    }

    [Theory]
    [MemberData(nameof(Exponents))]
    public void Epsilon_is_Lawleys_general_formula(double exponent)
    {
        Random random = new(2);
        VarianceFunction function = FunctionOf(exponent);
        foreach ((int n, int k, int q) in new[] { (8, 2, 2), (9, 1, 3), (7, 0, 2), (10, 3, 1) })
        {
            double[][] x = [.. Enumerable.Range(0, k).Select(_ => Normals(random, n))], w = [.. Enumerable.Range(0, q).Select(_ => Uniforms(random, n))];
            double[] rho = [.. Enumerable.Range(0, n).Select(i => w.Sum(column => column[i]))];
            double[][] Orthonormal(double[][] columns, Func<double, double> factor) =>
                columns.Length == 0 ? [] : Matrix<double>.Build.Dense(n, columns.Length, (i, j) => columns[j][i] * factor(rho[i])).QR().Q.ToColumnArrays();
            double actual = BartlettTerm.Epsilon(Orthonormal(x, r => Math.Exp(-function.LogVariance(r) / 2)), Orthonormal(w, function.Slope), n, function.Curvature, Work());
            Close(Lawley(x, w, rho, exponent), actual, 1e-9);
        }
    }

    /// <summary>Lawley (1956), summed term by term over all indices, from the cumulants of ℓ = −½ log H − ½ (y − μ)² / H.</summary>
    private static double Lawley(double[][] x, double[][] w, double[] rho, double exponent)
    {
        double[][] columns = [.. x, .. w];

        // The order-th derivatives of H^sign and of log H.
        double Power(double r, int sign, int order) => exponent == 0
            ? Math.Pow(sign, order) * Math.Exp(sign * r)
            : Enumerable.Range(0, order).Aggregate(Math.Pow(r, sign * exponent - order), (product, j) => product * (sign * exponent - j));
        double Log(double r, int order) => exponent == 0 ? (order == 1 ? 1 : 0) : exponent * Math.Pow(-1, order - 1) * SpecialFunctions.Factorial(order - 1) / Math.Pow(r, order);

        // The expected derivative of ℓ by the inner parameters, then differentiated by the outer ones.
        double K(int[] inner, params int[] outer)
        {
            int means = inner.Count(j => j < x.Length), b = inner.Length - means, c = outer.Length;
            if (outer.Any(j => j < x.Length) || means is not (0 or 2)) return 0;
            return rho.Select((r, i) => inner.Concat(outer).Aggregate(1.0, (product, j) => product * columns[j][i]) * (means == 2
                ? -Power(r, -1, b + c)
                : -(Log(r, b + c) + Enumerable.Range(0, c + 1).Sum(j => SpecialFunctions.Binomial(c, j) * Power(r, 1, j) * Power(r, -1, b + c - j))) / 2)).Sum();
        }

        var inverse = Matrix<double>.Build.Dense(columns.Length, columns.Length, (r, s) => K([r, s])).Inverse();
        var pairs = inverse.EnumerateIndexed().ToList();
        double sum = 0;
        foreach ((int r, int s, double rs) in pairs)
        {
            foreach ((int t, int u, double tu) in pairs)
            {
                sum += rs * tu * (K([r, s, t, u]) / 4 - K([r, s, t], u) + K([r, t], s, u));
                foreach ((int v, int z, double vz) in pairs)
                {
                    sum -= rs * tu * vz * (K([r, t, v]) * (K([s, u, z]) / 6 - K([s, z], u)) + K([r, t, u]) * (K([s, v, z]) / 4 - K([s, z], v))
                        + K([r, t], v) * K([s, z], u) + K([r, t], u) * K([s, z], v));
                }
            }
        }
        return sum;
    }
}
