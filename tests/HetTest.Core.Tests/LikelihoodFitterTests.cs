using HetTest.Core.Analyses;
using HetTest.Core.Fitting;
using HetTest.Core.Methods;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;
using HetTest.Core.Numerics.Lanes;
using HetTest.Core.Sampling;
using HetTest.Core.Sampling.Kernels;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;
using static HetTest.Core.Tests.EngineSupport;

namespace HetTest.Core.Tests;

/// <summary>The single fit and the lanes, against each other and against independent values.</summary>
public class LikelihoodFitterTests
{
    [Theory]
    [InlineData(35, 4, 2, 0)]
    [InlineData(60, 1, 1, 0)]
    [InlineData(160, 18, 3, 0)]
    [InlineData(150, 2, 2, 2)]
    [InlineData(150, 2, 1, -1)]
    [InlineData(700, 3, 2, 0)]
    public void Lanes_and_the_single_fit_match_a_plain_MathNet_evaluation(int n, int predictors, int p, double exponent)
    {
        var data = RandomData(new(n), n, predictors);
        VarianceFunction function = FunctionOf(exponent);
        string formula = $"y ~ {Sum(predictors)} | {Sum(p)}";
        Design design = DesignOf(TableOf(data, formula), function);
        double Entry(int row, int j) => j == 0 ? 1 : ((double[])data[$"x{j}"])[row] - 0.5;
        var x = Matrix<double>.Build.Dense(n, predictors + 1, Entry);
        var z = x.SubMatrix(0, n, 1, p);
        PreparedTest[] tests = PrepareAll(design, LikelihoodMethods);
        foreach (Sample sample in DrawBlock(design, 6).Samples)
        {
            var y = Vector<double>.Build.Dense(sample.Response);
            double[] expected = new DenseLikelihood(x, z, y, function).Statistics();
            double[] alone = AsObserved(sample, data, formula);
            for (int m = 0; m < tests.Length; m++)
            {
                // A statistic is the difference of two large values, so one near zero has fewer digits.
                double rounding = 1e-7 * Math.Max(0.01, Math.Abs(expected[m]));
                Within(expected[m], alone[m], rounding, $"{LikelihoodMethods[m]} alone");

                // A lane stops early by design, at a fixed distance from the maximum.
                double distance = 5e-5 * Math.Max(1, Math.Abs(expected[m]));
                Within(expected[m], tests[m].Evaluate(sample), distance, $"{LikelihoodMethods[m]} in a lane");
            }
        }
    }

    [Theory]
    [InlineData(35, 4, 8, 0, 0)]
    [InlineData(15, 3, 3, 0, 0)]
    [InlineData(20, 2, 2, 1, 0)]
    [InlineData(40, 2, 2, 0, 45)]
    public void Replicates_get_the_statistic_of_observed_data(int n, int predictors, int p, double exponent, int delta)
    {
        var data = RandomData(new(1), n, Math.Max(predictors, p));
        string formula = $"y ~ {Sum(predictors)} | {Sum(p)}";
        Design design = DesignOf(TableOf(data, formula), FunctionOf(exponent));
        PreparedTest[] tests = PrepareAll(design, LikelihoodMethods);
        double[] scales = Array.ConvertAll((double[])data["x1"], x => Math.Exp(delta * x / 2));
        foreach (Sample sample in DrawBlock(design, 500, new DistributedErrors(scales)).Samples)
        {
            double[] expected = AsObserved(sample, data, formula);
            for (int m = 0; m < tests.Length; m++)
            {
                double actual = tests[m].Evaluate(sample);
                if (double.IsNaN(expected[m])) Assert.Equal(double.NaN, actual);
                else Within(expected[m], actual, 1e-3 * Math.Max(1, Math.Abs(expected[m])), LikelihoodMethods[m]);
            }
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(2)]
    public void The_width_of_the_registers_changes_no_bit(double exponent)
    {
        Assert.SkipUnless(WideLanes.IsFast, "This processor has only one width.");
        ModelData table = TableOf(RandomData(new(1), 37, 3), "y ~ x1 + x2 + x3 | x1 + x2");
        Design design = DesignOf(table, FunctionOf(exponent));
        Objective objective = Objective.ModifiedProfile(design.N, design.K);
        double[] InLastLane(ILikelihoodKernel kernel)
        {
            int lane = kernel.LaneCount - 1;
            Quadratic result = new(design.P);
            kernel.SetResponse(lane, design.LeastSquares.Residuals);
            kernel.SetPoint(lane, [0.7, -0.4]);
            kernel.Evaluate(objective);
            kernel.Differentiate(objective);
            kernel.CopyTo(lane, result);
            return [result.Value, .. result.Gradient, .. result.Hessian];
        }

        LikelihoodTables tables = LikelihoodTables.Of(design);
        double[] wide = InLastLane(tables.CreateKernel());
        Assert.All(wide, value => Assert.True(double.IsNormal(value)));
        Assert.Equal(InLastLane(new LikelihoodKernel<NativeLanes>(tables)), wide);
    }

    [Theory]
    [InlineData(1e4, 3, 10)]
    [InlineData(1e10, 3, 10)]
    [InlineData(1e10, 3, 400)]
    [InlineData(10, 3, 60_000)]
    [InlineData(1e8, 3, 60_000)]
    [InlineData(10, 200, 3)]
    [InlineData(1e10, 30, 10)]
    [InlineData(1e-10, 30, 10)]
    public void Any_variance_ratio_gives_the_closed_form_of_a_one_way_layout(double ratio, int levels, int size)
    {
        int n = levels * size;
        double ScaleOf(int row) => Math.Pow(ratio, row / size / (levels - 1.0));
        double[] y = [.. Normals(new(3), n).Select((error, row) => error * ScaleOf(row))];
        string[] g = [.. Enumerable.Range(0, n).Select(row => $"g{row / size}")];
        double[] sums = [.. y.Chunk(size).Select(level => (size - 1) * level.Variance())];
        double expected = n * Math.Log(sums.Average()) - size * sums.Sum(Math.Log);

        TestOutcome[] results = Test(TableOf(new() { ["y"] = y, ["g"] = g }, "y ~ g"), LikelihoodMethods);
        Close(expected, results[0].Statistic, 1e-8);
        Close(expected * (n - levels - 2) / n, results[1].Statistic, 1e-8);
    }

    [Fact]
    public void Variances_spread_over_22_powers_of_ten_match_80_digit_arithmetic()
    {
        double[] x = [.. Enumerable.Range(0, 40).Select(i => (double)(i * 17 % 40))];
        double[] y = [.. x.Select((value, i) => 2 + 3 * value + (i * 7 % 11 - 4.5) * Math.ScaleB(1, (int)value - 20))];
        TestOutcome[] results = Test(TableOf(new() { ["x"] = x, ["y"] = y }, "y ~ x"), LikelihoodMethods);

        // From the definitions of f and fm, evaluated and minimised with mpmath.
        Close(920.463308734178, results[0].Statistic, 1e-8);
        Close(786.851767509578, results[1].Statistic, 1e-8);
        Close(786.686881512318, results[2].Statistic, 1e-8);
    }

    /// <summary>The likelihood statistics of a simulated response, when it is given as data.</summary>
    private static double[] AsObserved(Sample sample, Dictionary<string, Array> data, string formula)
    {
        data["y"] = sample.Response;
        Design design = DesignOf(TableOf(data, formula), sample.Block.Design.Function);
        Sample observed = new SampleBlock(design, Work()).Samples[0];
        return Array.ConvertAll(PrepareAll(design, LikelihoodMethods), test => test.Evaluate(observed));
    }
}
