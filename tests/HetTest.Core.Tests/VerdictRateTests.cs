using HetTest.Core.Analyses;
using HetTest.Core.Diagnostics;
using HetTest.Core.Methods;
using HetTest.Core.Modelling;
using HetTest.Core.Modelling.Formulas;
using HetTest.Core.Sampling;
using HetTest.Validation;

namespace HetTest.Core.Tests;

/// <summary>A small, seeded version of the grid in docs/validation.md.</summary>
public class VerdictRateTests
{
    private const int Samples = 500;

    [Theory]
    [InlineData(25)]
    [InlineData(120)]
    public void False_alarms_stay_near_the_level_in_every_kind_of_data(int n)
    {
        Rejections[] all = [.. VerdictScenario.Constant.Select(scenario => Measure(scenario, n))];

        // Nearly three standard errors above the level.
        Assert.All(all, rates => Assert.InRange(Math.Max(rates.Auto, rates.Verdict), 0.01, 0.078));
        Assert.InRange(all.Average(rates => rates.Auto), 0.04, 0.06);
        Assert.InRange(all.Average(rates => rates.Verdict), 0.03, 0.06);
        Assert.InRange(all.Average(rates => rates.PValue), 0.3, 1);
    }

    [Theory]
    [InlineData("slopes differ by category")]
    [InlineData("the mean has a step")]
    public void A_faint_sign_of_a_curve_on_twenty_rows_is_enough_to_ask_auto(string name) =>
        Assert.InRange(Measure(Named(name), 20).Verdict, 0, 0.07);

    [Theory]
    [InlineData("rising: normal", 25, 0.39, 0.47)]
    [InlineData("rising: normal", 120, 0.70, 0.75)]
    [InlineData("rising: t₃", 120, 0.47, 0.45)]
    [InlineData("rising: one typo", 120, 0.69, 0.57)]
    [InlineData("a valley", 120, 0.74, 0.7)]
    public void A_real_change_is_found(string name, int n, double byAuto, double byVerdict)
    {
        Rejections rates = Measure(Named(name), n);
        Assert.InRange(rates.Auto, byAuto, 1);
        Assert.InRange(rates.Answer, byVerdict, 1);
    }

    [Theory]
    [InlineData("rising: normal")]
    [InlineData("rising: one typo")]
    public void The_spread_ratio_is_near_the_truth_with_a_typo_or_without(string name)
    {
        const int N = 120;
        TestOutcome[] tests = Run(Named(name), N)[0];
        double[] ratios = [.. tests.Select(test => test.Judgement.Spread?.Ratio).OfType<double>().Order()];

        // The log variance rises by 17.5/√n over the whole range of x1.
        Close(Math.Exp(0.9 * 17.5 / Math.Sqrt(N) / 2), ratios[ratios.Length / 2], 0.05);
        Assert.InRange(ratios[ratios.Length * 9 / 10], 2, 3);
    }

    [Theory]
    [InlineData("rising: normal", 120, "", 0.93)]
    [InlineData("normal", 120, "", 0.93)]
    [InlineData("lognormal", 120, "HeavyTails", 0.98)]
    [InlineData("one typo of 12 σ", 25, "Outliers", 0.97)]
    [InlineData("the mean saturates", 120, "CurvedMean", 0.99)]
    [InlineData("AR(0.7), by -OrderBy", 120, "SerialCorrelation", 0.97)]
    [InlineData("a valley", 120, "OtherShape", 0.65)]
    public void The_caveat_that_is_true_is_named(string name, int n, string code, double share)
    {
        bool IsRight(TestOutcome test) => code == ""
            ? test.Verdict == Verdict.Inconclusive || test.Judgement.Caveats.Count == 0
            : test.Judgement.Caveats.Any(caveat => caveat.Code == code);
        Assert.InRange(Run(Named(name), n)[0].Count(IsRight), share * Samples, Samples);
    }

    [Theory]
    [InlineData("RobustScore")]
    [InlineData("ModifiedLikelihoodRatio")]
    public void Permutation_holds_the_level_with_a_typo(string method)
    {
        VerdictScenario scenario = Named("one typo of 12 σ");
        Random random = new(1);
        int alarms = Enumerable.Range(0, Samples).Count(seed =>
        {
            TestPlan plan = new([method]) { PValues = new(PValueMethod.Permutation, 39, seed) };
            return Test(TableOf(Columns(scenario.Draw(random, 30)), scenario.Formula), plan)[0].IsRejected;
        });
        Assert.InRange(alarms, 0.01 * Samples, 0.08 * Samples);
    }

    private static VerdictScenario Named(string name) =>
        VerdictScenario.Constant.Concat(VerdictScenario.Changing).Single(scenario => scenario.Name == name);

    private static Dictionary<string, Array> Columns(Dictionary<string, double[]> drawn) =>
        drawn.ToDictionary(pair => pair.Key, Array (pair) => pair.Value);

    /// <summary>The default test's results, and Auto's.</summary>
    private static TestOutcome[][] Run(VerdictScenario scenario, int n)
    {
        Random random = new(n);
        var samples = Enumerable.Range(0, Samples).Select(_ => scenario.Draw(random, n)).ToArray();
        var data = Columns(samples[0].Keys.ToDictionary(key => key, key => samples.SelectMany(s => s[key]).ToArray()));
        data["sample"] = Enumerable.Range(0, Samples * n).Select(row => $"s{row / n}").ToArray();

        ModelRequest request = new() { Formula = scenario.Formula, OrderBy = scenario.OrderBy, GroupBy = ["sample"] };
        TestPlan plan = new([Catalogue.Default, Catalogue.Auto]);
        var groups = HeteroskedasticityAnalysis.Run(TableOf(data, request), plan, 0.05, Work(2));
        var byMethod = groups.SelectMany(group => group.Results).ToLookup(test => test.Method);
        return [[.. byMethod[Catalogue.Default]], [.. byMethod[Catalogue.Auto]]];
    }

    private static Rejections Measure(VerdictScenario scenario, int n)
    {
        TestOutcome[][] results = Run(scenario, n);
        Assert.Equal(Samples, results[1].Length);
        return new(
            scenario.Name,
            results[0].Count(test => test.IsRejected) / (double)Samples,
            results[0].Count(test => test.Verdict == Verdict.Heteroskedastic) / (double)Samples,
            results[1].Count(test => test.IsRejected) / (double)Samples,
            results[0].Count(test => test.Judgement.FindsChange) / (double)Samples);
    }

    /// <param name="Answer">The verdict, or Auto's answer where that is inconclusive.</param>
    private sealed record Rejections(string Name, double PValue, double Verdict, double Auto, double Answer);
}
