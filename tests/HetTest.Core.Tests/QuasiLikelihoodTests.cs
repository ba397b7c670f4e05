using HetTest.Core.Analyses;
using HetTest.Core.Modelling;
using HetTest.Core.Sampling;
using MathNet.Numerics.LinearAlgebra;

namespace HetTest.Core.Tests;

public class QuasiLikelihoodTests
{
    private static readonly string[] Methods =
        ["QuasiLikelihoodRatio", "ModifiedQuasiLikelihoodRatio", "ExtendedQuasiLikelihoodRatio"];

    [Theory]
    [InlineData(1, 1, false)]
    [InlineData(2, 1, true)]
    [InlineData(3, 2, false)]
    [InlineData(4, 3, true)]
    public void The_statistics_match_a_dense_evaluation(int seed, int predictors, bool isWeighted)
    {
        const int N = 70;
        var data = RandomData(new(seed), N, predictors, delta: 3);
        double[] weights = [.. Uniforms(new(seed), N).Reverse().Select(value => isWeighted ? 0.5 + value : 1)];
        data["w"] = weights;
        ModelRequest request = new() { Formula = $"y ~ {Sum(predictors)}", Weight = isWeighted ? "w" : null };
        TestOutcome[] actual = Test(TableOf(data, request), new TestPlan(Methods) { PValues = new(Replicates: 1) });

        var x = Matrix<double>.Build.Dense(N, predictors + 1, (row, j) => j == 0 ? 1 : ((double[])data[$"x{j}"])[row]);
        var y = Vector<double>.Build.Dense((double[])data["y"]);
        double[] expected = new DenseQuasiLikelihood(x, y, Vector<double>.Build.Dense(weights)).Statistics();
        for (int m = 0; m < Methods.Length; m++) Close(expected[m], actual[m].Statistic, 2e-5, Methods[m]);
    }

    [Fact]
    public void On_the_cats_the_extended_test_finds_what_Breusch_and_Pagan_miss()
    {
        TestOutcome[] results = Test(Shipped("cats", "Bwt ~ Hwt"), "ExtendedQuasiLikelihoodRatio", "BreuschPagan");
        Assert.InRange(results[0].PValue, 0, 0.01);
        Assert.Equal(PValueMethod.Bootstrap, results[0].Simulation.Method);
        Assert.Equal(999, results[0].Simulation.Replicates);
        Assert.Equal(0.11, results[1].PValue, 2);
    }

    // The powers are known from 1,000 samples; the margins are about three of their standard errors.
    [Theory]
    [InlineData("normal", new[] { 0.03, 0.03, 0.03 }, 0.075)]
    [InlineData("t4", new[] { 0.03, 0.03, 0.03 }, 0.075)]
    [InlineData("I", new[] { 0.22 - 0.04, 0.93 - 0.025, 0.99 - 0.015 }, 1)]
    [InlineData("II", new[] { 0.84 - 0.035, 0.97 - 0.016, 0.95 - 0.021 }, 1)]
    public void Size_and_power_at_100_rows(string truth, double[] least, double most)
    {
        double Scale(double x) => truth switch
        {
            "I" => 0.5 * Math.Exp(2 * x),
            "II" => 0.5 * (1 + Math.Sin(3 * x)),
            _ => 1,
        };
        Random random = new(1);
        Scenario scenario = new([], truth == "t4" ? ErrorShape.StudentT : ErrorShape.Normal, 4);
        ModelRequest request = new() { Formula = "~ x", NeedsResponse = false, ErrorScale = "s" };
        RateOutcome[] RatesOnNewDesign(int seed)
        {
            double[] x = Normals(random, 100);
            ModelData table = TableOf(new() { ["x"] = x, ["s"] = Array.ConvertAll(x, Scale) }, request);
            return Rates(table, new(Methods) { PValues = new(Replicates: 399, Seed: seed) }, scenario);
        }

        var rates = Enumerable.Range(0, 20).SelectMany(RatesOnNewDesign).ToLookup(rate => rate.Method);
        for (int m = 0; m < Methods.Length; m++)
        {
            Assert.InRange(rates[Methods[m]].Average(rate => rate.Rate), least[m], most);
        }
    }

    [Theory]
    [InlineData(2)]
    [InlineData(4)]
    [InlineData(5)]
    [InlineData(9)]
    public void A_predictor_with_few_values_works_or_is_refused(int values)
    {
        int[] x = [.. Enumerable.Range(0, 90).Select(i => i % values)];
        ModelData table = TableOf(new() { ["x"] = x, ["y"] = Normals(new(1), x.Length) }, "y ~ x");
        if (values < 5) Assert.Contains("distinct", Fails(ErrorId.NotApplicable, () => Test(table, Methods)).Message);
        else Assert.All(Test(table, Methods), test => Assert.Equal(0, test.Simulation.FailedCount));
    }
}
