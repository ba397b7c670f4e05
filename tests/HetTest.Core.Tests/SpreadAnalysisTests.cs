using HetTest.Core.Analyses;
using HetTest.Core.Diagnostics.Spreads;
using HetTest.Core.Modelling;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace HetTest.Core.Tests;

public class SpreadAnalysisTests
{
    [Fact]
    public void Many_normal_rows_in_two_levels_get_the_exact_limits()
    {
        double[] first = NormalScores(60);
        double[] second = [.. NormalScores(100).Select(e => 5 + 2 * e)];
        SpreadOutcome spread = Measure(TwoLevels(first, second), "y ~ g");

        double ratio = second.StandardDeviation() / first.StandardDeviation();
        SpreadEstimate found = Assert.Single(spread.Effects).Ratio;
        Close(ratio, found.Value, 1e-4);
        Close(ratio / Math.Sqrt(FisherSnedecor.InvCDF(99, 59, 0.975)), found.Lower, 1e-4);
        Close(ratio / Math.Sqrt(FisherSnedecor.InvCDF(99, 59, 0.025)), found.Upper, 1e-4);
        Close(2 * FisherSnedecor.CDF(59, 99, 1 / ratio / ratio), found.PValue, 1e-2);

        SpreadEstimate quiet = spread.Levels[0].Deviation;
        Close(first.StandardDeviation(), quiet.Value, 1e-4);
        Close(quiet.Value * Math.Sqrt(59 / ChiSquared.InvCDF(59, 0.025)), quiet.Upper, 1e-4);
    }

    [Fact]
    public void On_few_rows_the_corrected_likelihood_comes_near_the_exact_limits()
    {
        SpreadOutcome spread = Measure(TwoLevels(NormalScores(6), [.. NormalScores(6).Select(e => 2 * e)]), "y ~ g");
        double reach = Math.Sqrt(FisherSnedecor.InvCDF(5, 5, 0.975));
        Close(2, spread.Overall.Value, 1e-5);
        Close(2 / reach, spread.Overall.Lower, 0.015);
        Close(2 * reach, spread.Overall.Upper, 0.015);
        Close(NormalScores(6).StandardDeviation(), spread.Levels[0].Deviation.Value, 1e-5);
    }

    [Fact]
    public void A_level_without_any_spread_leaves_no_upper_limit()
    {
        SpreadOutcome spread = Measure(TwoLevels([3, 3, 3, 3, 3, 3], NormalScores(8)), "y ~ g");
        Assert.Equal(double.PositiveInfinity, spread.Effects[0].Ratio.Upper);
        Assert.Contains("next to none", spread.Finding);
    }

    [Fact]
    public void A_level_of_one_row_gets_no_figure()
    {
        var data = TwoLevels(NormalScores(10), NormalScores(11));
        data["g"].SetValue("z", 20);
        SpreadOutcome spread = Measure(data, "y ~ g");
        Assert.Equal("b", Assert.Single(spread.Effects).To);
        Assert.Equal(["a", "b"], spread.Levels.Select(level => level.At));
        Assert.Contains("'z'", Notice.Join(spread.Notes));
    }

    [Fact]
    public void A_curve_without_noise_has_no_spread()
    {
        double[] x = Uniforms(new(1), 60);
        Fails(ErrorId.PerfectFit, () => Measure(new() { ["x"] = x, ["y"] = x.Select(v => v * v).ToArray() }, "y ~ x"));
    }

    [Fact]
    public void The_interaction_of_a_curve_is_one_effect()
    {
        SpreadOutcome spread = Unwrap(SpreadAnalysis.Run(
            Shipped("cats", "Hwt ~ spline(Bwt, 3) * Sex"), new VarianceFunction(), false, 0.95, Work()))[0];
        Assert.Equal(["Bwt", "Sex", "Bwt:Sex"], spread.Effects.Select(effect => effect.Term.Name));
    }

    [Theory]
    [InlineData("normal", 16, "y ~ A * B | C + D", 0.925, 0.98)]
    [InlineData("t3", 40, "y ~ C + D", 0.9, 0.98)]
    [InlineData("lognormal", 40, "y ~ C + D", 0.9, 0.98)]
    [InlineData("typo", 40, "y ~ C + D", 0.92, 0.99)]
    public void The_limits_hold_beside_another_active_factor(
        string shape, int n, string formula, double least, double most)
    {
        const int Samples = 400;
        Random random = new(n);
        double Error(int row) => shape switch
        {
            "t3" => StudentT.Sample(random, 0, 1, 3),
            "lognormal" => LogNormal.Sample(random, 0, 1) - Math.Sqrt(Math.E),
            _ => Normal.Sample(random, 0, 1) + (shape == "typo" && row == 7 ? 12 : 0),
        };
        bool Holds(int _)
        {
            var data = Factorial(n, (c, d, row) => Math.Pow(2, c / 2) * Math.Pow(3, d / 2) * Error(row));
            return Measure(data, formula).Effects[0].Ratio is { Lower: <= 2, Upper: >= 2 };
        }
        Assert.InRange((double)Enumerable.Range(0, Samples).Count(Holds) / Samples, least, most);
    }

    [Theory]
    [InlineData("rounded", 0.25, 30)]
    [InlineData("rounded", 0.35, 100)]
    [InlineData("rounded", 0.6, 400)]
    [InlineData("counts", 0.3, 100)]
    [InlineData("binary", 0.1, 400)]
    public void Ties_do_not_pass_for_a_change_of_spread(string kind, double size, int n)
    {
        Random random = new(n);
        double Response() => kind switch
        {
            "rounded" => Math.Round(size * Normal.Sample(random, 0, 1)),
            "counts" => Poisson.Sample(random, size),
            _ => Bernoulli.Sample(random, size),
        };
        Dictionary<string, Array>[] samples = [.. Enumerable.Range(0, 500)
            .Select(_ => Enumerable.Range(0, n).Select(_ => Response()).ToArray())
            .Where(y => y.Max() > y.Min())
            .Select(y => new Dictionary<string, Array> { ["x"] = Uniforms(random, n), ["y"] = y })];

        var measured = samples.SelectMany(data =>
            SpreadAnalysis.Run(TableOf(data, "y ~ x"), new VarianceFunction(), false, 0.95, Work())[0].Results);
        Assert.InRange(measured.Average(spread => spread.Overall.Lower > 1 ? 1 : 0), 0, 0.09);
        Assert.InRange(samples.Average(data => VerdictSupport.One(data, "y ~ x", "Auto").IsRejected ? 1 : 0), 0, 0.09);
    }

    [Fact]
    public void A_step_is_not_taken_for_a_steeper_line()
    {
        double Ratio(int seed) => Measure(Along(new(seed), 200, x => x > 0.5 ? 3 : 1), "y ~ x").Overall.Value;
        Close(3, Enumerable.Range(0, 41).Select(Ratio).Median(), 0.08);
    }

    [Fact]
    public void The_limits_hold_where_a_step_may_pass_for_a_line()
    {
        bool Holds(int seed) =>
            Measure(Along(new(seed), 100, x => x > 0.5 ? 3 : 1), "y ~ x").Overall is { Lower: <= 3, Upper: >= 3 };
        Assert.InRange(Enumerable.Range(0, 500).Count(Holds) / 500.0, 0.925, 0.98);
    }

    [Fact]
    public void Skewed_errors_do_not_pass_for_a_step()
    {
        Random random = new(6);
        bool IsClear(int _)
        {
            double[] y = [.. LogNormal.Samples(random, 0, 1).Take(400)];
            return Measure(new() { ["x"] = Uniforms(random, 400), ["y"] = y }, "y ~ x").Overall.Lower > 1;
        }
        Assert.InRange(Enumerable.Range(0, 400).Count(IsClear) / 400.0, 0.01, 0.085);
    }

    [Fact]
    public void A_valley_gets_an_effect_from_its_bottom()
    {
        SpreadOutcome spread = Measure(Along(new(1), 1000, x => Math.Exp(6 * Math.Pow(x - 0.5, 2))), "y ~ x");
        Assert.StartsWith("The spread is smallest in the middle of x", spread.Finding);
        Assert.True(spread.Effects[0].Ratio is { Lower: < 1, Upper: > 1 });
        Within(0.5, (double)spread.Effects[1].From, 0.1);
        Close(Math.Exp(6 * 0.45 * 0.45), spread.Effects[1].Ratio.Value, 0.2);
    }

    [Fact]
    public void A_curve_in_the_mean_and_a_typo_are_allowed_for()
    {
        var data = Along(new(2), 300, _ => 1);
        double[] y = [.. ((double[])data["x"]).Zip((double[])data["y"], (x, e) => Math.Exp(4 * x) + e)];
        y[9] += 60;
        data["y"] = y;
        SpreadOutcome spread = Measure(data, "y ~ x");
        Assert.True(spread.Effects[0].Ratio is { Lower: > 0.6 and < 1, Upper: > 1 and < 1.7 });
        Assert.All(spread.Levels, level => Close(1, level.Deviation.Value, 0.2));
        Assert.Equal([10], spread.OutlierRows);
        Assert.Contains("a curve in x", Notice.Join(spread.Notes));
    }

    [Fact]
    public void The_test_has_the_same_ratio_in_any_order_and_units_of_the_rows()
    {
        var data = Along(new(3), 30, x => Math.Exp(3 * x));
        SpreadEstimate effect = Measure(data, "y ~ x").Effects[0].Ratio;
        data["x"] = ((double[])data["x"]).Reverse().Select(x => 1000 * x).ToArray();
        data["y"] = ((double[])data["y"]).Reverse().Select(y => 7 - 1e-9 * y).ToArray();
        SpreadEstimate ofTest = Test(TableOf(data, "y ~ x"), "BreuschPagan")[0].Judgement.Spread.Estimate;
        Close(effect.Value, ofTest.Value, 1e-4);
        Close(effect.Lower, ofTest.Lower, 1e-3);
        Close(effect.Upper, ofTest.Upper, 1e-3);
    }

    [Fact]
    public void Factors_give_the_same_effects_as_numbers_and_as_categories()
    {
        Random random = new(4);
        var data = Factorial(160, (c, d, _) => Math.Pow(2, c / 2 + c * d / 4) * Normal.Sample(random, 0, 1));
        SpreadOutcome numbers = Measure(data, "y ~ C * D");
        SpreadOutcome categories = Measure(data, "y ~ factor(C) * factor(D)");
        Assert.Equal(["C", "D", "C:D"], categories.Effects.Select(effect => effect.Term.Name));
        foreach ((SpreadChange first, SpreadChange second) in numbers.Effects.Zip(categories.Effects))
        {
            Close(first.Ratio.Value, second.Ratio.Value, 1e-3);
            Close(first.Ratio.Upper, second.Ratio.Upper, 1e-3);
        }
        Assert.True(numbers.Effects[2].Ratio is { Lower: > 1 and < 2, Upper: > 2 });
    }

    [Fact]
    public void Terms_that_the_rows_cannot_carry_are_tested_alone()
    {
        Random random = new(5);
        var data = Factorial(16, (_, _, _) => Normal.Sample(random, 0, 1));
        SpreadOutcome all = Measure(data, "y ~ A + B + C + D");
        Assert.Contains("each was tested alone", Notice.Join(all.Notes));
        Assert.Equal(Measure(data, "y ~ A + B + C + D | C").Effects[0].Ratio, all.Effects[2].Ratio);
    }

    private static SpreadOutcome Measure(Dictionary<string, Array> data, string formula) =>
        Unwrap(SpreadAnalysis.Run(TableOf(data, formula), new VarianceFunction(), false, 0.95, Work()))[0];

    /// <summary>As normal as a sample can be, in an order without a trend.</summary>
    private static double[] NormalScores(int n)
    {
        double[] scores = [.. Enumerable.Range(0, n).Select(i => Normal.InvCDF(0, 1, (i + 0.5) / n))];
        new Random(1).Shuffle(scores);
        return scores;
    }

    private static Dictionary<string, Array> TwoLevels(double[] first, double[] second) => new()
    {
        ["g"] = first.Select(_ => "a").Concat(second.Select(_ => "b")).ToArray(),
        ["y"] = first.Concat(second).ToArray(),
    };

    private static Dictionary<string, Array> Along(Random random, int n, Func<double, double> deviation)
    {
        double[] x = Uniforms(random, n);
        return new() { ["x"] = x, ["y"] = x.Zip(Normals(random, n), (at, e) => deviation(at) * e).ToArray() };
    }

    /// <param name="response">Is given C, D and the row.</param>
    private static Dictionary<string, Array> Factorial(int n, Func<double, double, int, double> response)
    {
        double[] Factor(int bit) => [.. Enumerable.Range(0, n).Select(row => 2.0 * (row >> bit & 1) - 1)];
        (double[] c, double[] d) = (Factor(0), Factor(1));
        double[] y = [.. Enumerable.Range(0, n).Select(row => response(c[row], d[row], row))];
        return new() { ["A"] = Factor(2), ["B"] = Factor(3), ["C"] = c, ["D"] = d, ["y"] = y };
    }
}
