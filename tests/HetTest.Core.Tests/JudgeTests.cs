using HetTest.Core.Analyses;
using HetTest.Core.Calibration;
using HetTest.Core.Diagnostics;
using HetTest.Core.Methods;
using HetTest.Core.Modelling;
using static HetTest.Core.Tests.VerdictSupport;

namespace HetTest.Core.Tests;

/// <summary>The verdict of a single sample, with its outliers and its finding.</summary>
public class JudgeTests
{
    [Fact]
    public void Typos_are_named_worst_first_by_their_source_rows()
    {
        var data = Data(60, x => 5 * x, (_, _) => 1);
        double[] y = (double[])data["y"];
        y[3] = double.NaN;
        y[10] += 15;
        y[40] -= 90;
        TestOutcome test = One(data, "y ~ x");
        Assert.Equal((true, Verdict.Inconclusive), (test.IsRejected, test.Verdict));
        Assert.Equal([41, 11], test.Judgement.OutlierRows);
        Assert.Contains("Rows 41, 11 are outliers", test.Note);
    }

    [Fact]
    public void A_typo_that_hides_a_change_from_Koenker_makes_its_verdict_inconclusive()
    {
        var data = Rising(150);
        double clean = One(data, "y ~ x").Judgement.Spread.Ratio;
        ((double[])data["y"])[7] += 500;
        TestOutcome test = One(data, "y ~ x", "Koenker");
        Assert.Equal((false, Verdict.Inconclusive), (test.IsRejected, test.Verdict));
        Assert.Equal("Outliers", Caveat.Codes(test.Judgement.Caveats));
        Assert.InRange(clean, test.Judgement.Spread.Estimate.Lower, test.Judgement.Spread.Estimate.Upper);
        ((double[])data["y"])[7] += 250;
        Close(One(data, "y ~ x").Judgement.Spread.Ratio, test.Judgement.Spread.Ratio, 1e-3);
    }

    [Theory]
    [InlineData(0, "rises with x")]
    [InlineData(1, "falls with x")]
    [InlineData(2, "is smallest in the middle of x")]
    [InlineData(3, "is largest in the middle of x")]
    public void The_finding_names_the_predictor_and_the_shape(int shape, string expected)
    {
        double LogSpread(double x) => new[] { x, -x, Math.Abs(2 * x - 1), -Math.Abs(2 * x - 1) }[shape];
        var data = Data(600, x => x, (x, _) => Math.Exp(1.5 * LogSpread(x)));
        TestOutcome test = One(data, "y ~ t + x + g", Catalogue.Auto);
        Assert.StartsWith($"The spread {expected}, about ", test.Judgement.Finding);
        Close(Math.Exp(1.5 * 0.9), test.Judgement.Spread.Ratio, 0.25);
    }

    [Fact]
    public void Errors_in_proportion_to_the_dose_are_neither_outliers_nor_heavy_tails()
    {
        double[] doses = [.. Enumerable.Range(0, 64).Select(i => Math.Pow(2, i % 8))];
        double[] signals = [.. doses.Zip(Normals(new(1), 64), (dose, error) => dose * (40 + error))];
        Judgement judgement = One(new() { ["x"] = doses, ["y"] = signals }, "y ~ x").Judgement;
        Assert.Equal((Verdict.Heteroskedastic, 0), (judgement.Verdict, judgement.Caveats.Count));
        Close(128, judgement.Spread.Ratio, 0.35);
    }

    [Fact]
    public void A_typo_does_not_turn_rows_sorted_by_their_response_into_a_correlated_series()
    {
        Frame cats = Shipped("cats", "Hwt ~ Bwt").Frames[0];
        double[] hearts = cats.Numbers("Hwt");
        hearts[30] *= 100;
        TestOutcome test = One(new() { ["x"] = cats.Numbers("Bwt"), ["y"] = hearts }, "y ~ x", "Koenker");
        Assert.Equal("Outliers", Caveat.Codes(test.Judgement.Caveats));
    }

    [Fact]
    public void A_step_in_the_spread_is_no_valley() => Assert.Contains(
        "rises with x", One(Data(200, x => x, (x, _) => x > 0.8 ? 5 : 1), "y ~ x").Judgement.Finding);

    [Fact]
    public void An_ordered_test_gets_its_second_opinion_along_its_order()
    {
        var data = Data(200, x => x, (_, t) => Math.Exp(2 * t));
        ((double[])data["y"])[Array.IndexOf(data["t"], ((double[])data["t"]).Max())] += 200;
        ModelData table = TableOf(data, new ModelRequest { Formula = "y ~ x", OrderBy = "t" });
        TestOutcome test = Test(table, "GoldfeldQuandt")[0];
        Assert.Equal((Verdict.Heteroskedastic, true), (test.Verdict, test.Judgement.IsDoubted));
        Assert.Contains("rises with t", test.Judgement.Finding);
    }

    [Fact]
    public void Groups_keep_their_own_verdicts_and_only_a_strong_one_stands_out()
    {
        var data = Data(6000, x => x, (_, _) => 1);
        double[] x = (double[])data["x"];
        double[] y = (double[])data["y"];
        for (int i = 0; i < 60; i++) y[i] = x[i] + (y[i] - x[i]) * Math.Exp(4 * x[i]);
        data["part"] = Enumerable.Range(0, 6000).Select(i => $"p{i / 60}").ToArray();
        ModelData table = TableOf(data, new ModelRequest { Formula = "y ~ x", GroupBy = ["part"] });
        var groups = HeteroskedasticityAnalysis.Run(table, new([Catalogue.Default]), 0.05, Work());
        TestOutcome[] tests = [.. groups.SelectMany(group => group.Results)];

        Assert.Equal(Holm.Adjust([.. tests.Select(test => test.PValue)]), tests.Select(test => test.Adjusted.PValue));
        Assert.Equal("p0", Assert.Single(tests, test => test.StandsOut).Rows.Group);
        TestOutcome[] byChance = [.. tests.Skip(1).Where(test => test.Verdict == Verdict.Heteroskedastic)];
        Assert.InRange(byChance.Length, 1, 10);
        Assert.All(byChance, test => Assert.Contains("Among 100 groups", test.Note));
    }
}
