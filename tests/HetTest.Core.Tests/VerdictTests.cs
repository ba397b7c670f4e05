using HetTest.Core.Analyses;
using HetTest.Core.Analyses.Verdicts;
using HetTest.Core.Calibration;
using HetTest.Core.Methods;
using HetTest.Core.Modelling;
using HetTest.Core.Modelling.Formulas;
using MathNet.Numerics.Distributions;

namespace HetTest.Core.Tests;

public class VerdictTests
{
    /// <summary>Uniform x and t, three levels g, and y = mean(x) + spread(x, t) × a normal error.</summary>
    private static Dictionary<string, Array> Data(int n, Func<double, double> mean, Func<double, double, double> spread)
    {
        Random random = new(3);
        double[] x = Uniforms(random, n);
        double[] t = Uniforms(random, n);
        double[] errors = Normals(random, n);
        return new()
        {
            ["x"] = x,
            ["t"] = t,
            ["g"] = Enumerable.Range(0, n).Select(i => $"g{i % 3}").ToArray(),
            ["y"] = Enumerable.Range(0, n).Select(i => mean(x[i]) + spread(x[i], t[i]) * errors[i]).ToArray(),
        };
    }

    private static Dictionary<string, Array> Rising(int n) => Data(n, x => 5 * x, (x, _) => Math.Exp(1.5 * x));

    private static TestOutcome One(Dictionary<string, Array> data, string formula, string method = Catalogue.Default) =>
        Test(TableOf(data, formula), method)[0];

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
        Close(clean, test.Judgement.Spread.Ratio, 0.03);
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

    [Theory]
    [InlineData(20)]
    [InlineData(200)]
    public void A_typo_in_a_predictor_is_an_outlier_and_no_curve(int n)
    {
        var data = Data(n, x => 20 * x, (_, _) => 1);
        ((double[])data["x"])[4] += 10;
        TestOutcome test = One(data, "y ~ x", Catalogue.Auto);
        Assert.Equal([5], test.Judgement.OutlierRows);
        Assert.Equal((Verdict.NoEvidence, 0), (test.Verdict, test.Judgement.Caveats.Count));
    }

    [Fact]
    public void Series_on_the_same_dates_are_whitened_each_along_its_own_rows()
    {
        var data = Data(300, x => 0, (_, _) => 1);
        double[] y = (double[])data["y"];
        for (int i = 3; i < y.Length; i++) y[i] += 0.8 * y[i - 3];
        data["day"] = Enumerable.Range(0, 300).Select(i => new DateTime(2026, 1, 1).AddDays(i / 3)).ToArray();
        Caveat caveat = Assert.Single(One(data, "y ~ day + g", Catalogue.Auto).Judgement.Caveats);
        Assert.InRange(Assert.IsType<SerialCorrelation>(caveat).Correlation, 0.65, 0.9);
    }

    [Fact]
    public void A_step_in_the_spread_is_no_valley() => Assert.Contains(
        "rises with x", One(Data(200, x => x, (x, _) => x > 0.8 ? 5 : 1), "y ~ x").Judgement.Finding);

    [Fact]
    public void Skewed_errors_and_no_slope_raise_no_alarm_along_the_fitted_values()
    {
        Random random = new(1);
        TestPlan plan = new([Catalogue.Auto]) { UsesFittedValues = true };
        int alarms = Enumerable.Range(0, 500).Count(_ =>
        {
            var data = RandomData(random, 100, 3);
            data["y"] = Exponential.Samples(random, 1).Take(100).ToArray();
            return Test(TableOf(data, $"y ~ {Sum(3)}"), plan)[0].IsRejected;
        });
        Assert.InRange(alarms, 10, 40);
    }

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
    public void An_exact_curve_is_no_changing_spread()
    {
        TestOutcome test = One(Data(80, x => x * x * x, (_, _) => 0), "y ~ x");
        Assert.Equal(Verdict.Inconclusive, test.Verdict);
        Assert.Contains("CurvedMean", Caveat.Codes(test.Judgement.Caveats));
    }

    [Fact]
    public void Auto_does_not_depend_on_row_order_origin_or_units()
    {
        var data = Data(90, x => 20 * x / (0.2 + x), (x, _) => 1 + x);
        int[] byResponse = [.. Enumerable.Range(0, 90).OrderBy(row => data["y"].GetValue(row))];
        Array Sorted(Array column) => Array.ConvertAll(byResponse, column.GetValue);
        var moved = data.ToDictionary(pair => pair.Key, pair => Sorted(pair.Value));
        moved["x"] = moved["x"].Cast<double>().Select(x => 1e4 - 250 * x).ToArray();
        moved["y"] = moved["y"].Cast<double>().Select(y => 1e-9 * (y + 3e3)).ToArray();
        TestOutcome expected = One(data, "y ~ x + g", Catalogue.Auto);
        TestOutcome actual = One(moved, "y ~ x + g", Catalogue.Auto);
        Close(expected.PValue, actual.PValue, 1e-4);
        Assert.Equal("CurvedMean", Caveat.Codes(actual.Judgement.Caveats));
        Assert.Contains("a curve in x", actual.Note);
    }

    [Theory]
    [InlineData("y ~ x + g", null)]
    [InlineData("y ~ x * g", "t")]
    [InlineData("y ~ x - 1", null)]
    [InlineData("y ~ 1 | x", null)]
    [InlineData("y ~ x + lone", null)]
    public void Auto_finds_a_plain_change_in_any_model(string formula, string? weight)
    {
        var data = Data(300, x => 0, (x, _) => Math.Exp(2.5 * x));
        data["lone"] = Enumerable.Range(0, 300).Select(i => i == 0 ? "alone" : $"g{i % 2}").ToArray();
        ModelData table = TableOf(data, new ModelRequest { Formula = formula, Weight = weight });
        TestOutcome test = Test(table, Catalogue.Auto)[0];
        Assert.InRange(test.PValue, 0, 1e-4);
        Assert.Contains("rises with x", test.Judgement.Finding);
    }

    [Fact]
    public void Auto_answers_for_counts_that_are_mostly_zero()
    {
        Random random = new(1);
        int[] counts = [.. Enumerable.Range(0, 600).Select(i => Poisson.Sample(random, i % 3 == 0 ? 0.36 : 0.04))];
        var data = Data(600, x => 0, (_, _) => 0);
        data["y"] = counts;
        Assert.Contains("Auto", Fails(ErrorId.UndefinedStatistic, () => One(data, "y ~ g", "RobustScore")).Message);
        Judgement judgement = One(data, "y ~ g", Catalogue.Auto).Judgement;
        Assert.Contains("largest in 'g0'", judgement.Finding);
        Assert.InRange(judgement.Spread.Ratio, 2, 6);
    }

    [Theory]
    [InlineData(0, "Inconclusive")]
    [InlineData(0.05, "Heteroskedastic")]
    public void On_many_rows_a_curve_is_mended_and_a_slight_change_still_found(double slope, string verdict)
    {
        var data = Data(100_000, x => 20 * x / (0.2 + x), (x, _) => Math.Exp(slope * x));
        ((double[])data["y"])[77_776] += 1e7;
        ((double[])data["y"])[12] += 30;
        TestOutcome test = One(data, "y ~ x + g", "BreuschPagan");
        Assert.Equal(verdict, $"{test.Verdict}");
        Assert.Equal([77_777, 13], test.Judgement.OutlierRows);
        Assert.Contains("CurvedMean", Caveat.Codes(test.Judgement.Caveats));
    }

    [Fact]
    public void Correlation_in_mere_row_order_is_a_caveat_that_names_OrderBy()
    {
        var data = Data(200, x => x, (_, _) => 1);
        double[] y = (double[])data["y"];
        for (int i = 1; i < y.Length; i++) y[i] += 0.7 * y[i - 1];
        TestOutcome test = One(data, "y ~ x", Catalogue.Auto);
        Assert.Equal("SerialCorrelation", Caveat.Codes(test.Judgement.Caveats));
        Assert.Contains("-OrderBy", test.Note);
        Assert.DoesNotContain("serial correlation along", test.Note);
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
