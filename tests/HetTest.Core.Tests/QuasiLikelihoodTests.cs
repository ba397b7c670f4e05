using HetTest.Core.Analyses;
using HetTest.Core.Modelling;
using HetTest.Core.Modelling.Formulas;
using HetTest.Core.Sampling;
using MathNet.Numerics.Integration;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;

namespace HetTest.Core.Tests;

public class QuasiLikelihoodTests
{
    private static readonly string[] Methods = ["QuasiLikelihoodRatio", "ModifiedQuasiLikelihoodRatio", "ExtendedQuasiLikelihoodRatio"];

    [Theory]
    [InlineData(1, 1, false)]
    [InlineData(2, 1, true)]
    [InlineData(3, 2, false)]
    [InlineData(4, 3, true)]
    public void The_statistics_match_a_dense_evaluation(int seed, int predictors, bool isWeighted)
    {
        const int N = 70;
        var data = RandomData(new(seed), N, predictors, delta: 3);
        double[] weights = isWeighted ? [.. Uniforms(new(seed), N).Reverse().Select(value => 0.5 + value)] : [.. Enumerable.Repeat(1.0, N)];
        data["w"] = weights;
        var x = Matrix<double>.Build.Dense(N, predictors + 1, (i, j) => j == 0 ? 1 : (double)data[$"x{j}"].GetValue(i));
        TestOutcome[] actual = Test(TableOf(data, new ModelRequest { Formula = $"y ~ {Sum(predictors)}", Weight = isWeighted ? "w" : null }), new TestPlan(Methods) { PValues = new(Replicates: 1) });
        foreach ((double expected, TestOutcome test) in Dense(x, Vector<double>.Build.Dense((double[])data["y"]), Vector<double>.Build.Dense(weights)).Zip(actual))
        {
            Close(expected, test.Statistic, 2e-5, test.Method);
        }
    }

    [Fact]
    public void On_the_cats_the_extended_test_finds_what_Breusch_and_Pagan_miss()
    {
        TestOutcome[] results = Test(Shipped("cats", "Bwt ~ Hwt"), "ExtendedQuasiLikelihoodRatio", "BreuschPagan");
        Assert.InRange(results[0].PValue, 0, 0.01);
        Assert.Equal((PValueMethod.Bootstrap, 999), (results[0].Simulation.Method, results[0].Simulation.Replicates));
        Assert.Equal(0.11, results[1].PValue, 2);
    }

    [Theory]
    [InlineData("normal", new[] { 0.03, 0.03, 0.03 }, 0.075)]
    [InlineData("t4", new[] { 0.03, 0.03, 0.03 }, 0.075)]
    [InlineData("I", new[] { 0.22 - 0.04, 0.93 - 0.025, 0.99 - 0.015 }, 1)]
    [InlineData("II", new[] { 0.84 - 0.035, 0.97 - 0.016, 0.95 - 0.021 }, 1)]
    public void Size_and_power_at_100_rows(string scenario, double[] least, double most)
    {
        // The powers are known from 1,000 samples; the margins are about three of their standard errors.
        Random random = new(1);
        var rates = Enumerable.Range(0, 20).SelectMany(seed =>
        {
            double[] x = Normals(random, 100);
            double[] scale = [.. x.Select(value => scenario == "I" ? 0.5 * Math.Exp(2 * value) : scenario == "II" ? 0.5 * (1 + Math.Sin(3 * value)) : 1)];
            return Rates(TableOf(new() { ["x"] = x, ["s"] = scale }, new ModelRequest { Formula = "~ x", NeedsResponse = false, ErrorScale = "s" }),
                new(Methods) { PValues = new(Replicates: 399, Seed: seed) }, new([], scenario == "t4" ? ErrorShape.StudentT : ErrorShape.Normal, 4));
        }).ToLookup(rate => rate.Method, rate => rate.Rate);
        for (int m = 0; m < 3; m++) Assert.InRange(rates[Methods[m]].Average(), least[m], most);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(4)]
    [InlineData(5)]
    [InlineData(9)]
    public void A_predictor_with_few_values_works_or_is_refused(int values)
    {
        ModelData table = TableOf(new() { ["x"] = Enumerable.Range(0, 90).Select(i => i % values).ToArray(), ["y"] = Normals(new(1), 90) }, "y ~ x");
        if (values < 5) Assert.Contains("distinct", Fails(ErrorId.NotApplicable, () => Test(table, Methods)).Message);
        else Assert.All(Test(table, Methods), test => Assert.Equal(0, test.Simulation.FailedCount));
    }

    /// <summary>The documented steps, with a truncated power basis, MathNet's QR and Simpson's rule.</summary>
    private static double[] Dense(Matrix<double> x, Vector<double> y, Vector<double> w)
    {
        int n = y.Count;
        Vector<double> MeanBy(Vector<double> weights) => x * MathNet.Numerics.LinearRegression.WeightedRegression.Weighted(x, y, Matrix<double>.Build.DiagonalOfDiagonalVector(weights));
        var mean = MeanBy(w);
        double pooled = (y - mean).PointwisePower(2) * w / n;
        for (int round = 1; ; round++)
        {
            var squares = (y - mean).PointwisePower(2).PointwiseMultiply(w);
            (double low, double high) = (mean.Minimum(), mean.Maximum());
            Func<double, double> Spline(int segments)
            {
                double[] knots = [.. Enumerable.Range(1, segments - 1).Select(j => mean.QuantileCustom((double)j / segments, QuantileDefinition.R7))];
                Vector<double> Row(double a) => Vector<double>.Build.Dense([.. Enumerable.Range(0, 4).Select(q => Math.Pow(a - low, q)), .. knots.Select(knot => Math.Pow(Math.Max(0, a - knot), 3))]);
                var coefficients = Matrix<double>.Build.DenseOfRowVectors(mean.Select(Row)).QR().Solve(squares);
                return a => Math.Max(0.05 * pooled, Row(Math.Clamp(a, low, high)) * coefficients);
            }
            var variance = Enumerable.Range(1, 15).Select(m => (m, Fit: Spline(m))).MinBy(fit => squares.PointwiseDivide(mean.Map(fit.Fit)).Sum() + 2 * (fit.m + 2)).Fit;
            var next = MeanBy(w.PointwiseDivide(mean.Map(variance)));
            if (round == 20 || Math.Sqrt((next - mean).PointwisePower(2) * w / n / pooled) < 1e-5)
            {
                double integrals = Enumerable.Range(0, n).Sum(i => w[i] * SimpsonRule.IntegrateComposite(a => (y[i] - a) / variance(a), mean[i], y[i], 8000));
                double modified = 1 - squares.PointwiseDivide(mean.Map(variance)).Average();
                return [1 - 2 * integrals / n, modified, modified - mean.Average(a => Math.Log(variance(a) / pooled))];
            }
            mean = next;
        }
    }
}
