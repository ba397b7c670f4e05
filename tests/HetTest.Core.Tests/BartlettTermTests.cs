using HetTest.Core.Fitting;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;
using static HetTest.Core.Tests.EngineSupport;

namespace HetTest.Core.Tests;

public class BartlettTermTests
{
    public static TheoryData<double> Exponents => [0, 1, 2, 4];

    [Theory]
    [MemberData(nameof(Exponents))]
    public void With_constant_variance_epsilon_depends_only_on_n_and_k(double exponent)
    {
        Design design = DesignOf(TableOf(RandomData(new(1), 23, 4), $"y ~ {Sum(4)} | 1"));
        Close((3.0 * 6 * 6 - 1) / (6 * 23), Epsilon(design.Mean, design.Variance, exponent), 1e-12);
    }

    [Theory]
    [MemberData(nameof(Exponents))]
    public void A_one_way_layout_gives_eleven_sixths_of_the_reciprocal_sizes(double exponent)
    {
        int[] few = [3, 5, 11, 4];
        int[] many = [.. Enumerable.Range(2, 60)];
        foreach (int[] sizes in new[] { few, many })
        {
            string[] levels = [.. sizes.SelectMany((size, j) => Enumerable.Repeat($"g{j}", size))];
            Design design = DesignOf(TableOf(new() { ["g"] = levels }, "~ g"));
            Close(11.0 / 6 * sizes.Sum(size => 1.0 / size), Epsilon(design.Mean, design.Variance, exponent), 1e-12);
        }
    }

    [Theory]
    [MemberData(nameof(Exponents))]
    public void Epsilon_is_Lawleys_general_formula(double exponent)
    {
        Random random = new(2);
        VarianceFunction function = FunctionOf(exponent);
        foreach ((int n, int k, int q) in new[] { (8, 2, 2), (9, 1, 3), (7, 0, 2), (10, 3, 1) })
        {
            double[][] x = [.. Enumerable.Range(0, k).Select(_ => Normals(random, n))];
            double[][] w = [.. Enumerable.Range(0, q).Select(_ => Uniforms(random, n))];
            double[] rho = [.. Enumerable.Range(0, n).Select(row => w.Sum(column => column[row]))];
            Basis v = ScaledBasis(x, Array.ConvertAll(rho, value => Math.Exp(-function.LogVariance(value) / 2)));
            Basis u = ScaledBasis(w, Array.ConvertAll(rho, function.Slope));
            Close(new LawleyExpansion(x, w, rho, exponent).Epsilon(), Epsilon(v, u, exponent), 1e-9);
        }
    }

    private static double Epsilon(Basis v, Basis u, double exponent) =>
        BartlettTerm.Epsilon(v, u, FunctionOf(exponent).Curvature, Work());

    private static Basis ScaledBasis(double[][] columns, double[] factors)
    {
        Basis basis = new(factors.Length);
        foreach (double[] column in columns) Assert.True(basis.TryAdd([.. column]));
        return basis.Scaled(factors);
    }
}
