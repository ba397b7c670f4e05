using HetTest.Core.Calibration;
using HetTest.Core.Numerics;
using HetTest.Core.Numerics.Lanes;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace HetTest.Core.Tests;

/// <summary>Each hand-written kernel against the library that it stands in for.</summary>
public class NumericsTests
{
    [Fact]
    public void Exp_and_log_are_as_accurate_as_they_claim()
    {
        Check<NativeLanes>();
        if (WideLanes.IsFast) Check<WideLanes>();

        static void Check<T>() where T : unmanaged, ILanes<T>
        {
            for (double x = -700; x < 700; x += 0.0137)
            {
                T exp = LaneMath.Exp(LaneMath.All<T>(x));
                T log = LaneMath.Log(LaneMath.All<T>(Math.Exp(x)));
                Close(Math.Exp(x), LaneMath.Lane(ref exp, 1), 1e-12, "exp");
                Within(x, LaneMath.Lane(ref log, 1), 1e-13 * Math.Max(1, Math.Abs(x)), "log");
            }
        }
    }

    [Theory]
    [InlineData(500, 0)]
    [InlineData(5000, 0)]
    [InlineData(5000, 15)]
    public void The_order_of_keys_keeps_that_of_their_ties(int count, int digits)
    {
        double[] extremes = [1e300, -1e300, 0, -0.0, 0, double.Epsilon, double.NegativeInfinity];
        double[] keys = [.. Enumerable.Range(0, count).Select(i => Math.Round(10 * Math.Sin(i), digits)), .. extremes];
        Assert.Equal(Enumerable.Range(0, keys.Length).OrderBy(i => keys[i]), Sorting.Order(keys));
        Assert.Empty(Sorting.Order([]));
    }

    [Fact]
    public void The_largest_leverage_is_found_in_any_chunk()
    {
        double[][] columns = [Vectors.Filled(2500, 0.02), Vectors.Filled(2500, 0.01)];
        columns[1][2499] = 0.5;
        Assert.Equal(HatProducts.Diagonal(columns, 2500).Max(), HatProducts.LargestDiagonal(columns, 2500));
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(3, 6)]
    [InlineData(8, 5)]
    [InlineData(2, 11)]
    [InlineData(11, 7)]
    [InlineData(14, 8)]
    [InlineData(21, 2)]
    public void A_lane_matrix_multiplies_as_MathNet_does(int rows, int columns)
    {
        Matrix<double> matrix = RandomMatrix(rows, columns);
        Vector<double> x = RandomMatrix(columns, 1, seed: 2).Column(0);
        LaneArray<NativeLanes> input = new(columns);
        LaneArray<NativeLanes> output = new(rows);
        input.SetLane(1, x.ToArray());
        new LaneMatrix(rows, columns, matrix.At).Multiply(input, output);

        double[] product = new double[rows];
        output.CopyLane(1, product);
        Within(0, Distance(matrix * x, product), 1e-14);
    }

    [Theory]
    [InlineData(3, 3)]
    [InlineData(37, 4)]
    [InlineData(1500, 7)]
    public void A_basis_solves_least_squares_as_MathNet_does(int n, int k)
    {
        Matrix<double> x = RandomMatrix(n, k) + 3;
        Vector<double> y = RandomMatrix(n, 1, seed: 2).Column(0);
        Basis basis = new(n);
        Assert.All(x.ToColumnArrays(), column => Assert.True(basis.TryAdd(column)));
        var q = Matrix<double>.Build.DenseOfColumnArrays(basis.Columns);
        Within(0, (q.TransposeThisAndMultiply(q) - Matrix<double>.Build.DenseIdentity(k)).FrobeniusNorm(), 1e-13);
        Close(x.TransposeThisAndMultiply(x).Cholesky().DeterminantLn, basis.LogDeterminant, 1e-12);

        Vector<double> coefficients = x.QR().Solve(y);
        Within(0, Distance(coefficients, basis.Coefficients(basis.Project(y.ToArray()))), 1e-12);
        double[] residuals = y.ToArray();
        basis.Residualize(residuals);
        Within(0, Distance(y - x * coefficients, residuals), 1e-12);
    }

    [Fact]
    public void Sums_over_hat_matrices_match_the_dense_matrices()
    {
        const int N = 1100;
        Matrix<double> u = RandomMatrix(N, 4).QR().Q;
        Matrix<double> v = RandomMatrix(N, 3, seed: 2).QR().Q;
        Matrix<double> a = u.TransposeAndMultiply(u);
        Matrix<double> squared = v.TransposeAndMultiply(v).PointwisePower(2);
        double[][] us = u.ToColumnArrays();
        double[][] vs = v.ToColumnArrays();
        Close(a.PointwisePower(3).Enumerate().Sum(), HatProducts.TripleSum(us, us, N, Work()), 1e-10);
        Close(a.PointwiseMultiply(squared).Enumerate().Sum(), HatProducts.TripleSum(us, vs, N, Work()), 1e-10);

        double[] packed = new double[10];
        HatProducts.AddSquaredForm(vs, us, 1, packed, new double[N], Work());
        Close((u.Transpose() * squared * u)[3, 1], packed[Cholesky.Index(3, 1)], 1e-10);
    }

    [Fact]
    public void Cholesky_solves_as_MathNet_does_and_refuses_an_indefinite_matrix()
    {
        Matrix<double> matrix = RandomMatrix(20, 6).TransposeThisAndMultiply(RandomMatrix(20, 6));
        double[] packed = [.. Enumerable.Range(0, 6).SelectMany(i => matrix.Row(i).Take(i + 1))];
        double[] vector = [1, 2, 3, 4, 5, 6];
        Vector<double> expected = matrix.Cholesky().Solve(Vector<double>.Build.DenseOfArray(vector));
        Assert.True(Cholesky.TrySolve(packed, vector));
        Within(0, Distance(expected, vector), 1e-13);
        Assert.False(Cholesky.TrySolve([1, 2, 1], [1, 1]));
    }

    [Fact]
    public void Tails_keep_their_digits_far_out_and_at_a_million_degrees_of_freedom()
    {
        // From R's pchisq, pf, pt and qt.
        Close(1.7994208765314e-216, new ChiSquaredDistribution(3).UpperTail(1000), 1e-10);
        Close(1.2691756426182e-12, new FDistribution(499994, 499990).UpperTail(1.02), 1e-7);
        Close(9.4682146693623e-33, new AbsoluteTDistribution(48).UpperTail(30), 1e-10);
        Close(1.9599663568283, new AbsoluteTDistribution(999994).HalfWidth(0.95), 1e-8);
    }

    [Fact]
    public void Holms_adjustment_steps_down_and_never_falls()
    {
        IEnumerable<double> adjusted = Holm.Adjust([0.01, 0.015, 0.016, 0.6, 0.7]);
        Assert.Equal([0.05, 0.06, 0.06, 1, 1], adjusted.Select(p => Math.Round(p, 12)));
    }

    private static Matrix<double> RandomMatrix(int rows, int columns, int seed = 1) =>
        Matrix<double>.Build.Random(rows, columns, new Normal(new Random(seed)));

    private static double Distance(Vector<double> expected, double[] actual) =>
        (expected - Vector<double>.Build.Dense(actual)).L2Norm();
}
