using HetTest.Core.Calibration;
using HetTest.Core.Numerics;
using HetTest.Core.Sampling;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace HetTest.Core.Tests;

/// <summary>Each hand-written kernel against the library that it stands in for.</summary>
public class NumericsTests
{
    private static Matrix<double> RandomMatrix(int rows, int columns, int seed = 1) => Matrix<double>.Build.Random(rows, columns, new Normal(new Random(seed)));

    [Fact]
    public void Exp_and_log_are_as_accurate_as_they_claim()
    {
        Check<NativeLanes>();
        if (WideLanes.IsFast) Check<WideLanes>();

        static void Check<T>() where T : unmanaged, ILanes<T>
        {
            for (double x = -700; x < 700; x += 0.0137)
            {
                T exp = LaneMath.Exp(LaneMath.All<T>(x)), log = LaneMath.Log(LaneMath.All<T>(Math.Exp(x)));
                Close(1, LaneMath.Lane(ref exp, 1) / Math.Exp(x), 1e-12, $"exp({x})");
                Close(x, LaneMath.Lane(ref log, 1), 1e-13, $"log at {x}");
            }
        }
    }

    [Theory]
    [InlineData(3, 3)]
    [InlineData(37, 5)]
    [InlineData(1500, 7)]
    public void A_basis_solves_least_squares_as_MathNet_does(int n, int k)
    {
        var (x, y) = (RandomMatrix(n, k) + 3, RandomMatrix(n, 1, 2).Column(0));
        Basis basis = new(n);
        Assert.All(x.ToColumnArrays(), column => Assert.True(basis.TryAdd(column)));
        var q = Matrix<double>.Build.DenseOfColumnArrays(basis.Columns);
        Within(0, (q.TransposeThisAndMultiply(q) - Matrix<double>.Build.DenseIdentity(k)).FrobeniusNorm(), 1e-13);
        Within(0, (x.QR().Solve(y) - Vector<double>.Build.Dense(basis.Coefficients(basis.Project(y.ToArray())))).L2Norm(), 1e-12);
        Close(x.TransposeThisAndMultiply(x).Cholesky().DeterminantLn, basis.LogDeterminant, 1e-12);
    }

    [Fact]
    public void Sums_over_hat_matrices_match_the_dense_matrices()
    {
        const int N = 1100;
        var (u, v) = (RandomMatrix(N, 4).QR().Q, RandomMatrix(N, 3, 2).QR().Q);
        var (a, squared) = (u.TransposeAndMultiply(u), v.TransposeAndMultiply(v).PointwisePower(2));
        double[][] us = u.ToColumnArrays(), vs = v.ToColumnArrays();
        Close(1, HatProducts.TripleSum(us, us, N, Work()) / a.PointwisePower(3).Enumerate().Sum(), 1e-10);
        Close(1, HatProducts.TripleSum(us, vs, N, Work()) / a.PointwiseMultiply(squared).Enumerate().Sum(), 1e-10);
        double[] packed = new double[10];
        HatProducts.AddSquaredForm(vs, us, 1, packed, new double[N], Work());
        Close(1, packed[Cholesky.Index(3, 1)] / (u.Transpose() * squared * u)[3, 1], 1e-10);
    }

    [Fact]
    public void Cholesky_solves_as_MathNet_does_and_refuses_an_indefinite_matrix()
    {
        var matrix = RandomMatrix(20, 6).TransposeThisAndMultiply(RandomMatrix(20, 6));
        double[] packed = [.. Enumerable.Range(0, 6).SelectMany(i => matrix.Row(i).Take(i + 1))], vector = [1, 2, 3, 4, 5, 6];
        var expected = matrix.Cholesky().Solve(Vector<double>.Build.DenseOfArray(vector));
        Assert.True(Cholesky.TrySolve(packed, vector));
        Within(0, (expected - Vector<double>.Build.Dense(vector)).L2Norm(), 1e-13);
        Assert.False(Cholesky.TrySolve([1, 2, 1], [1, 1]));
    }

    [Fact]
    public void Normal_draws_follow_the_normal_distribution_into_its_tails()
    {
        double[] cuts = [.. Enumerable.Range(-42, 85).Select(i => i / 10.0)], draws = new double[40];
        int[] counts = new int[cuts.Length + 1];
        const int Replicates = 200_000;
        for (int replicate = 0; replicate < Replicates; replicate++)
        {
            new RandomStream(1, replicate).FillNormal(draws);
            foreach (double draw in draws) counts[Sorting.CountBelow(cuts, draw)]++;
        }
        double[] levels = [0, .. cuts.Select(cut => Normal.CDF(0, 1, cut)), 1];
        double statistic = counts.Select((count, i) => (count, expected: 40.0 * Replicates * (levels[i + 1] - levels[i]))).Sum(cell => Math.Pow(cell.count - cell.expected, 2) / cell.expected);
        Assert.InRange(new ChiSquaredDistribution(cuts.Length).UpperTail(statistic), 0.001, 0.999);
    }

    [Theory]
    [InlineData("StudentT")]
    [InlineData("Uniform")]
    [InlineData("Exponential")]
    public void The_other_error_distributions_pass_Kolmogorovs_test(string name)
    {
        const int N = 50_000;
        Sample sample = new(null, 0, new double[N], new double[N]);
        RandomStream random = new(1, 0);
        new DistributedErrors(Vectors.Filled(N, 1), Enum.Parse<ErrorShape>(name), 3).Draw(ref random, sample);
        double Cdf(double x) => name == "StudentT" ? StudentT.CDF(0, 1, 3, x) : name == "Uniform" ? 0.5 + x / Math.Sqrt(12) : Exponential.CDF(1, x + 1);
        Assert.InRange(sample.Response.Order().Select((x, i) => Math.Abs(Cdf(x) - (i + 0.5) / N)).Max() * Math.Sqrt(N), 0, 1.95);
    }

    [Fact]
    public void Tails_keep_their_digits_far_out_and_at_a_million_degrees_of_freedom()
    {
        // From R's pchisq, pf, pt and qt.
        Close(1, new ChiSquaredDistribution(3).UpperTail(1000) / 1.7994208765314e-216, 1e-10);
        Close(1, new FDistribution(499994, 499990).UpperTail(1.02) / 1.2691756426182e-12, 1e-7);
        Close(1, new AbsoluteTDistribution(48).UpperTail(30) / 9.4682146693623e-33, 1e-10);
        Close(1.9599663568283, new AbsoluteTDistribution(999994).HalfWidth(0.95), 1e-8);
    }

    [Fact]
    public void Holms_adjustment_steps_down_and_never_falls() =>
        Assert.Equal([0.05, 0.06, 0.06, 1, 1], Holm.Adjust([0.01, 0.015, 0.016, 0.6, 0.7]).Select(p => Math.Round(p, 12)));
}
