using HetTest.Core.Analyses;
using HetTest.Core.Calibration;
using HetTest.Core.Fitting;
using HetTest.Core.Fitting.Hypotheses;
using HetTest.Core.Modelling;
using HetTest.Core.Sampling;

namespace HetTest.Core.Tests;

public class HypothesisAnalysisTests
{
    [Theory]
    [InlineData("Exponential", 1)]
    [InlineData("Power", 1)]
    [InlineData("Linear", 2)]
    public void Testing_all_variance_slopes_is_the_corrected_likelihood_ratio_test(string kind, double exponent)
    {
        VarianceFunction function = new(Enum.Parse<VarianceKind>(kind), exponent);
        ModelData table = TableOf(RandomData(new(6), 80, 3), $"y ~ {Sum(3)} | x1 + x2");
        PValueOptions simulated = new(PValueMethod.MonteCarlo, 199);
        TestPlan plan = new(["BartlettLikelihoodRatio"]) { Function = function, PValues = simulated };
        TestOutcome expected = Test(table, plan)[0];
        HypothesisOutcome actual = Hypothesize(table, [], new() { ["x1"] = 0, ["x2"] = 0 }, function, simulated);
        Close(expected.Statistic, actual.Statistic, 1e-9);
        Close(expected.BartlettFactor.Value, actual.BartlettFactor, 1e-9);
        Assert.Equal(expected.PValue, actual.PValue);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(2)]
    public void Any_subset_held_at_its_own_estimate_gives_a_ratio_of_zero(double exponent)
    {
        static Dictionary<string, double> Subset(CoefficientEstimate[] all, int bits) =>
            all.Where((_, j) => (bits >> j & 1) == 1).ToDictionary(chosen => chosen.Term, chosen => chosen.Estimate);

        VarianceFunction function = EngineSupport.FunctionOf(exponent);
        ModelData table = Shipped("cats", "Hwt ~ Bwt + Sex");
        FitOutcome fit = FitAnalysisTests.Fit(table, Estimator.MaximumLikelihood, function);
        for (int bits = 1; bits < 64; bits++)
        {
            var mean = Subset(fit.Coefficients, bits);
            var variance = Subset(fit.VarianceCoefficients, bits >> 3);
            HypothesisOutcome result = Hypothesize(table, mean, variance, function);
            Within(0, result.UncorrectedStatistic, 1e-8, result.Hypothesis);
            Assert.Equal(int.PopCount(bits), result.DegreesOfFreedom);
        }
    }

    [Fact]
    public void With_constant_variance_a_mean_hypothesis_is_simulated_to_the_exact_t_test()
    {
        ModelData table = TableOf(RandomData(new(2), 12, 2), "y ~ x1 + x2 | 1");
        double exact = FitAnalysisTests.Fit(table, Estimator.LeastSquares).Coefficients[1].PValue.Value;
        double simulated = Hypothesize(table, new() { ["x1"] = 0 }, [], options: new(PValueMethod.MonteCarlo)).PValue;
        Within(exact, simulated, 4 * Math.Sqrt(exact * (1 - exact) / 9999));
    }

    [Theory]
    [InlineData("MonteCarlo")]
    [InlineData("Bootstrap")]
    public void Simulation_from_a_null_that_fixes_the_scale_agrees_with_the_corrected_test(string method)
    {
        ModelData table = TableOf(RandomData(new(3), 400, 1, delta: 2), "y ~ x1");
        Dictionary<string, double> mean = new() { ["x1"] = 1 };
        Dictionary<string, double> variance = new() { ["Intercept"] = 0, ["x1"] = 2 };
        PValueOptions options = new(Enum.Parse<PValueMethod>(method), 1999);
        double corrected = Hypothesize(table, mean, variance).PValue;
        double simulated = Hypothesize(table, mean, variance, options: options).PValue;
        Within(corrected, simulated, 3 * Math.Sqrt(corrected * (1 - corrected) / 1999));
    }

    [Theory]
    [InlineData("a", "a = 0")]
    [InlineData("2*a = b", "2 * a - b = 0")]
    [InlineData("2a + 1 = -(b - 3)/2", "2 * a + 0.5 * b = 0.5")]
    [InlineData("A*1e-1 = .5", "0.1 * a = 0.5")]
    [InlineData("(Intercept) - 1", "Intercept = 1")]
    [InlineData("a = b = 2", "a = 2, b = 2")]
    [InlineData("g=x-1=g=y", "g=x-1 - g=y = 0")]
    [InlineData("g=x - 1", "g=x = 1")]
    [InlineData("`g=x`-1", "g=x = 1")]
    [InlineData("I(a ^ 2) = `2020`", "I(a^2) - 2020 = 0")]
    public void A_restriction_is_read_as_meant(string text, string expected)
    {
        CoefficientNames names = AwkwardNames();
        IEnumerable<string> read = RestrictionParser.Parse(text, names).Select(found => found.Describe(names.All));
        Assert.Equal(expected, string.Join(", ", read));
    }

    [Theory]
    [InlineData("a * b = 1", "not linear")]
    [InlineData("1 / a = 1", "not linear")]
    [InlineData("a^2 = 1", "not linear")]
    [InlineData("a = 1,5", "decimals with a point")]
    [InlineData("a > 1", "inequality")]
    [InlineData("a = a", "says nothing")]
    [InlineData("a / 0 = 1", "divides by zero")]
    [InlineData("a = 1e999", "too large")]
    [InlineData("a =", "ends too soon")]
    [InlineData("(a + b", "not closed")]
    [InlineData("a b", "position 3")]
    [InlineData("a = 2020", "backquotes")]
    public void A_restriction_that_cannot_be_tested_says_why(string text, string cause)
    {
        var error = Fails(ErrorId.InvalidRestriction, () => RestrictionParser.Parse(text, AwkwardNames()));
        Assert.Contains(cause, error.Message);
    }

    [Theory]
    [InlineData("ab=1", "names 'ab', which")]
    [InlineData("g=a = g=x", "baseline")]
    [InlineData("g = 0", "-Term")]
    public void A_name_that_is_no_coefficient_says_what_it_is(string text, string hint) =>
        Assert.Contains(hint, Fails(ErrorId.UnknownTerm, () => RestrictionParser.Parse(text, AwkwardNames())).Message);

    [Fact]
    public void Deep_nesting_is_refused_before_it_overflows_the_stack() =>
        Fails(ErrorId.InvalidRestriction, () => RestrictionParser.Parse(new string('(', 100_000), AwkwardNames()));

    private static CoefficientNames AwkwardNames()
    {
        Random random = new(1);
        var data = new[] { "y", "a", "b", "2020" }.ToDictionary(name => name, Array (_) => Uniforms(random, 20));
        string[] levels = ["a", "x", "x-1", "y"];
        data["g"] = Enumerable.Range(0, 20).Select(row => levels[row % 4]).ToArray();
        Design design = DesignOf(TableOf(data, "y ~ a + b + g + I(a^2) + `2020`"));
        return new(design, design.MeanColumns);
    }

    private static HypothesisOutcome Hypothesize(
        ModelData table,
        Dictionary<string, double> mean,
        Dictionary<string, double> variance,
        VarianceFunction? function = null,
        PValueOptions? options = null)
    {
        Hypothesis hypothesis = new(mean, variance, 0.05, options ?? new());
        return Unwrap(HypothesisAnalysis.Run(table, function ?? new(), hypothesis, Work(2)))[0];
    }
}
