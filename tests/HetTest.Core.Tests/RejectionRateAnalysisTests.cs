using HetTest.Core.Analyses;
using HetTest.Core.Methods;
using HetTest.Core.Modelling;
using HetTest.Core.Modelling.Formulas;
using HetTest.Core.Sampling;

namespace HetTest.Core.Tests;

public class RejectionRateAnalysisTests
{
    private static readonly string[] Four =
        ["LikelihoodRatio", "BartlettLikelihoodRatio", "ModifiedLikelihoodRatio", Catalogue.Default];

    [Theory]
    [InlineData(9, new[] { 28.2, 18.6, 7.4, 5.0, 14.4, 8.1, 2.2, 1.2, 5.4, 2.4, 0.3, 0.1, 6.8, 3.2, 0.5, 0.2 })]
    [InlineData(27, new[] { 14.6, 8.2, 2.1, 1.2, 10.6, 5.5, 1.1, 0.6, 9.3, 4.7, 0.9, 0.4, 9.9, 5.0, 1.0, 0.5 })]
    public void Table_4_of_Ferrari_et_al_is_matched_within_four_standard_errors(int n, double[] published)
    {
        ModelData table = TableOf(new() { ["g"] = Enumerable.Range(0, n).Select(i => $"g{i % 3}").ToArray() }, "~ g");
        TestPlan plan = new(Four) { PValues = new(Replicates: 50_000) };
        foreach ((RateOutcome ours, double theirs) in Rates(table, plan, null, 0.1, 0.05, 0.01, 0.005).Zip(published))
        {
            double error = Math.Sqrt(ours.Rate * (1 - ours.Rate) * (1.0 / 10_000 + 1.0 / 50_000));
            Within(theirs / 100, ours.Rate, 4 * error, $"{ours.Method} at {ours.Alpha}");
        }
    }

    [Fact]
    public void With_eight_variance_predictors_only_the_corrected_and_the_simulated_tests_hold_their_level()
    {
        ModelData table = TableOf(RandomData(new(1), 35, 8), $"~ {Sum(4)} | {Sum(8)}");
        RateOutcome[] rates = Rates(table, new(Four));
        Assert.InRange(rates[0].Rate, 0.25, 1);
        Assert.InRange(rates[3].Rate, 0.04, 0.06);
        RateOutcome exact = Rates(table, new(["LikelihoodRatio"]) { PValues = new(PValueMethod.MonteCarlo) })[0];
        Within(0.05, exact.Rate, 3 * exact.StandardError);
    }

    [Fact]
    public void The_standard_error_is_the_spread_over_seeds_even_with_a_shared_reference_set()
    {
        ModelData table = TableOf(RandomData(new(1), 20, 1), "~ x1");
        TestPlan Plan(int seed) => new(["Koenker"]) { PValues = new(PValueMethod.MonteCarlo, 10_000, seed) };
        RateOutcome[] rates = [.. Enumerable.Range(0, 150).Select(seed => Rates(table, Plan(seed), new([2]))[0])];
        double spread = MathNet.Numerics.Statistics.Statistics.StandardDeviation(rates.Select(rate => rate.Rate));
        Close(rates.Average(rate => rate.StandardError), spread, 0.2);
    }

    [Theory]
    [InlineData("Increasing", 1)]
    [InlineData("Decreasing", -1)]
    public void One_sided_tests_hold_their_level_and_have_power_only_on_their_own_side(string side, int sign)
    {
        ModelData table = TableOf(RandomData(new(1), 41, 1), "~ x1");
        MethodOptions options = new(Alternative: Enum.Parse<Alternative>(side));
        TestPlan plan = new(["GoldfeldQuandt", "HarrisonMcCabe", "Szroeter"]) { Options = options };
        Assert.All(Rates(table, plan), rate => Within(0.05, rate.Rate, 3.5 * rate.StandardError));
        Assert.All(Rates(table, plan, new([4 * sign])), rate => Assert.InRange(rate.Rate, 0.9, 1));
        Assert.All(Rates(table, plan, new([-4 * sign])), rate => Assert.InRange(rate.Rate, 0, 0.001));
    }

    [Theory]
    [InlineData("Exponential")]
    [InlineData("Power")]
    [InlineData("Linear")]
    public void Delta_is_the_error_scale_that_its_variance_function_gives(string kind)
    {
        var data = RandomData(new(1), 30, 1);
        double Variance(double x) => kind switch
        {
            "Exponential" => Math.Exp(2 * x),
            "Power" => x * x,
            _ => Math.Pow(1 + 2 * x, 3),
        };
        data["s"] = ((double[])data["x1"]).Select(x => Math.Sqrt(Variance(x))).ToArray();
        TestPlan plan = new(["BreuschPagan"]) { Function = new(Enum.Parse<VarianceKind>(kind), 3) };
        ModelRequest scaled = new() { Formula = "~ x1", NeedsResponse = false, ErrorScale = "s" };
        Assert.Equal(Rates(TableOf(data, scaled), plan)[0].Rate, Rates(TableOf(data, "~ x1"), plan, new([2]))[0].Rate);
    }

    [Fact]
    public void Under_heavy_tails_the_default_test_misleads_and_both_remedies_work()
    {
        ModelData table = TableOf(RandomData(new(1), 100, 2), "~ x1 + x2");
        Scenario heavy = new([], ErrorShape.StudentT, 5);
        RateOutcome[] rates = Rates(table, new([Catalogue.Default, "ModifiedKoenker"]), heavy);
        Assert.InRange(rates[0].Rate, 0.2, 0.3);
        Assert.InRange(rates[1].Rate, 0.03, 0.06);
        TestPlan bootstrap = new([Catalogue.Default]) { PValues = new(PValueMethod.Bootstrap) };
        Assert.InRange(Rates(table, bootstrap, heavy)[0].Rate, 0.04, 0.075);
    }

    [Theory]
    [InlineData("Lognormal")]
    [InlineData("Outlier")]
    [InlineData("Empirical")]
    public void Awkward_errors_mislead_the_default_test_but_not_the_robust_ones(string shape)
    {
        ModelData table = Shipped("airquality", "Ozone ~ Temp");
        Scenario scenario = new([], Enum.Parse<ErrorShape>(shape));
        TestPlan plan = new([Catalogue.Default, "RobustScore", Catalogue.Auto]) { PValues = new(Replicates: 1000) };
        RateOutcome[] rates = Rates(table, plan, scenario);
        Assert.InRange(rates[0].Rate, 0.2, 1);
        Assert.All(rates.Skip(1), rate => Assert.InRange(rate.Rate, 0.025, 0.08));
    }

    [Fact]
    public void A_rate_states_its_scenario()
    {
        TestPlan plan = new(["Koenker"]) { PValues = new(Replicates: 10) };
        RateOutcome rate = Rates(Shipped("cars", "dist ~ speed"), plan, new([0.1], ErrorShape.StudentT, 3))[0];
        Assert.Equal("t(3) errors, Exponential variance with delta 0.1", rate.Scenario);
    }
}
