using HetTest.Core.Analyses;
using HetTest.Core.Fitting;
using HetTest.Core.Methods;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;
using HetTest.Core.Sampling;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;

namespace HetTest.Core.Tests;

public class EngineTests
{
    private static PreparedTest[] Prepare(Design design, IEnumerable<string> methods) => [.. methods.Select(name => Catalogue.Find(name).Prepare(design, new(), Work()))];

    private static IEnumerable<object> Figures(TestOutcome[] tests) =>
        tests.Select(object (test) => (test.Method, test.Statistic, test.PValue, test.Simulation, test.Note));

    private static SampleBlock Draw(Design design, int count, double[] scales = null)
    {
        SampleBlock block = new(design, count, Work());
        block.Draw(new DistributedErrors(scales ?? Vectors.Filled(design.N, 1)), 7, 0, count);
        return block;
    }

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
        VarianceFunction function = exponent == 0 ? new() : new(VarianceKind.Linear, exponent);
        string formula = $"y ~ {Sum(predictors)} | {Sum(p)}";
        Design design = DesignOf(TableOf(data, formula), function);
        var x = Matrix<double>.Build.Dense(n, predictors + 1, (i, j) => j == 0 ? 1 : (double)data[$"x{j}"].GetValue(i) - 0.5);
        PreparedTest[] tests = Prepare(design, LikelihoodMethods);
        foreach (Sample sample in Draw(design, 6).Samples)
        {
            double[] expected = new DenseLikelihood(x, x.SubMatrix(0, n, 1, p), Vector<double>.Build.Dense(sample.Response), function).Statistics();
            data["y"] = sample.Response;
            TestOutcome[] alone = Test(TableOf(data, formula), new TestPlan(LikelihoodMethods) { Function = function });
            for (int m = 0; m < 3; m++)
            {
                // A statistic is the difference of two large values, so one near zero has fewer digits.
                double rounding = 1e-7 * Math.Max(0.01, Math.Abs(expected[m]));
                Within(expected[m], alone[m].Statistic, rounding, $"{LikelihoodMethods[m]} alone");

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
    public void Replicates_get_the_statistic_that_they_would_as_observed_data(int n, int predictors, int p, double exponent, double delta)
    {
        var data = RandomData(new(1), n, Math.Max(predictors, p));
        VarianceFunction function = exponent == 0 ? new() : new(VarianceKind.Linear, exponent);
        string formula = $"y ~ {Sum(predictors)} | {Sum(p)}";
        Design design = DesignOf(TableOf(data, formula), function);
        PreparedTest[] tests = Prepare(design, LikelihoodMethods);
        int[] differing = new int[3];
        foreach (Sample sample in Draw(design, 500, [.. ((double[])data["x1"]).Select(x => Math.Exp(delta * x / 2))]).Samples)
        {
            data["y"] = sample.Response;
            Design own = DesignOf(TableOf(data, formula), function);
            Sample observed = new SampleBlock(own, Work()).Samples[0];
            double[] expected = [.. Prepare(own, LikelihoodMethods).Select(test => test.Evaluate(observed))];
            for (int m = 0; m < 3; m++)
            {
                double actual = tests[m].Evaluate(sample);
                if (double.IsNaN(expected[m]) != double.IsNaN(actual) || Math.Abs(actual - expected[m]) > 1e-3 * Math.Max(1, Math.Abs(actual))) differing[m]++;
            }
        }
        Assert.Equal([0, 0, 0], differing);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(2)]
    public void The_width_of_the_registers_changes_no_bit(double exponent)
    {
        Assert.SkipUnless(WideLanes.IsFast, "This processor has only one width.");
        Design design = DesignOf(TableOf(RandomData(new(1), 37, 3), "y ~ x1 + x2 + x3 | x1 + x2"), exponent == 0 ? new() : new(VarianceKind.Linear, exponent));
        LaneTables tables = new(design.Mean.Columns, design.Shape.Columns, design.N);
        Objective objective = Objective.ModifiedProfile(design.N, design.K);
        double[] InLastLane(ILaneKernel kernel)
        {
            Quadratic result = new(design.P);
            kernel.SetResponse(kernel.LaneCount - 1, design.LeastSquares.Residuals);
            kernel.SetPoint(kernel.LaneCount - 1, [0.7, -0.4]);
            kernel.Evaluate(objective);
            kernel.Differentiate(objective);
            kernel.CopyTo(kernel.LaneCount - 1, result);
            return [result.Value, .. result.Gradient, .. result.Hessian];
        }
        double[] wide = InLastLane(tables.CreateKernel(design.Function));
        Assert.All(wide, value => Assert.True(double.IsNormal(value)));
        Assert.Equal(InLastLane(new LaneKernel<NativeLanes>(tables, design.Function, design.N, design.K, design.P)), wide);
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
        // The expected values come from the definitions of f and fm, evaluated and minimised with mpmath.
        double[] x = [.. Enumerable.Range(0, 40).Select(i => (double)(i * 17 % 40))];
        double[] y = [.. x.Select((value, i) => 2 + 3 * value + (i * 7 % 11 - 4.5) * Math.ScaleB(1, (int)value - 20))];
        var results = Test(TableOf(new() { ["x"] = x, ["y"] = y }, "y ~ x"), LikelihoodMethods);
        Close(920.463308734178, results[0].Statistic, 1e-8);
        Close(786.851767509578, results[1].Statistic, 1e-8);
        Close(786.686881512318, results[2].Statistic, 1e-8);
    }

    [Theory]
    [InlineData("MonteCarlo")]
    [InlineData("Bootstrap")]
    public void The_number_of_threads_changes_nothing_and_the_seed_does(string method)
    {
        ModelData table = Shipped("delivery", "Time ~ Cases + Distance");
        TestPlan Plan(int seed) => new(["All"]) { PValues = new(Enum.Parse<PValueMethod>(method), 500, seed) };
        Assert.Equal(Figures(Test(table, Plan(1), threads: 1)), Figures(Test(table, Plan(1), threads: 5)));
        Assert.NotEqual(Test(table, Plan(1)).Select(result => result.PValue), Test(table, Plan(2)).Select(result => result.PValue));
    }

    [Fact]
    public void A_fit_shared_out_among_threads_is_the_same_as_on_one()
    {
        ModelData table = TableOf(RandomData(new(1), 160_000, 2, delta: 1), "y ~ x1 + x2");
        Assert.Equal(Figures(Test(table, new TestPlan(LikelihoodMethods), threads: 1)), Figures(Test(table, new TestPlan(LikelihoodMethods), threads: 3)));
    }

    [Fact]
    public void No_method_allocates_per_replicate()
    {
        Design design = DesignOf(Shipped("sprays", "count ~ spray"));
        PreparedTest[] tests = Prepare(design, Catalogue.Methods.Select(method => method.Name));
        DistributedErrors errors = new(Vectors.Filled(design.N, 1));
        SampleBlock block = new(design, 64, Work());
        long Allocated(int blocks)
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            for (int i = 0; i < blocks; i++)
            {
                block.Draw(errors, 1, 64 * i, 64);
                foreach (PreparedTest test in tests)
                {
                    foreach (Sample sample in block.Samples) test.Evaluate(sample);
                }
            }
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }
        Allocated(5);
        Assert.Equal(0, Allocated(5));
    }

    [Fact]
    public void Monte_Carlo_p_values_are_uniform_under_the_null()
    {
        // With 19 replicates an exact p-value takes each of 1/20, 2/20, ..., 1 with equal chance.
        const int Samples = 2000;
        Random random = new(5);
        var data = RandomData(random, 16, 2);
        string[] methods = ["LikelihoodRatio", Catalogue.Default, "Koenker", "Arch"];
        int[][] counts = [.. methods.Select(_ => new int[20])];
        for (int sample = 0; sample < Samples; sample++)
        {
            data["y"] = Normals(random, 16);
            var results = Test(TableOf(data, "y ~ x1 + x2 | x1"), new TestPlan(methods) { PValues = new(PValueMethod.MonteCarlo, 19, sample) });
            for (int m = 0; m < methods.Length; m++) counts[m][(int)Math.Round(20 * results[m].PValue) - 1]++;
        }
        Assert.All(counts, cells => Assert.InRange(new ChiSquaredDistribution(19).UpperTail(cells.Sum(count => Math.Pow(count - Samples / 20.0, 2) / (Samples / 20.0))), 0.001, 1));
    }
}
