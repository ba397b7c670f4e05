using HetTest.Core.Analyses;
using HetTest.Core.Diagnostics;
using HetTest.Core.Methods;
using HetTest.Core.Modelling;
using MathNet.Numerics.Distributions;
using static HetTest.Core.Tests.VerdictSupport;

namespace HetTest.Core.Tests;

/// <summary>What Auto mends, and the models in which it must answer.</summary>
public class AutoTests
{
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
    public void A_peak_in_two_predictors_is_mended_on_many_rows_too()
    {
        var data = Data(50_000, _ => 0, (_, _) => 1);
        double[] x = (double[])data["x"];
        double[] t = (double[])data["t"];
        double Peak(int i) => 12 * Math.Exp(-20 * (Math.Pow(x[i] - 0.4, 2) + Math.Pow(t[i] - 0.6, 2)));
        data["y"] = ((double[])data["y"]).Select((error, i) => Peak(i) + error).ToArray();
        TestOutcome test = One(data, "y ~ x + t", Catalogue.Auto);
        Assert.Equal(Verdict.NoEvidence, test.Verdict);
        Assert.Contains("an interaction of t and x", test.Note);
        Assert.DoesNotContain("an interaction of x and t", test.Note);
    }
}
