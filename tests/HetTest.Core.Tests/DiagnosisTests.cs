using HetTest.Core.Analyses;
using HetTest.Core.Analyses.Comparisons;
using HetTest.Core.Diagnostics;
using HetTest.Core.Methods;
using HetTest.Core.Modelling;
using static HetTest.Core.Tests.Support;
using static HetTest.Core.Tests.VerdictSupport;

namespace HetTest.Core.Tests;

/// <summary>What a diagnosis finds, and that the cmdlets which share it agree.</summary>
public class DiagnosisTests
{
    [Theory]
    [InlineData(3000, 40, 5)]
    [InlineData(10_000, 20, 3)]
    [InlineData(100_000, 4, 1)]
    public void A_step_on_many_rows_is_no_change_of_spread(int n, int samples, int mostAlarms)
    {
        Diagnosis[] all = [.. Enumerable.Range(0, samples).Select(seed => Diagnose(Sample(n, seed, Step)))];
        Assert.InRange(all.Count(diagnosis => diagnosis.FindsChange), 0, mostAlarms);
        Assert.InRange(all.Count(diagnosis => diagnosis.OutlierRows.Count > 0), 0, mostAlarms);
        Assert.Matches(@"a step in x.*I\(x >= 7\.[23]\d*\)", Notice.Join(all[0].Caveats));
    }

    [Fact]
    public void Steps_are_placed_exactly_beside_a_curve_that_blurs_them()
    {
        static double Mean(double x) => Step(x) - (x > 2.2 ? 6 : 0);
        Diagnosis[] all = [.. Enumerable.Range(0, 30).Select(seed => Diagnose(Sample(5000, seed, Mean)))];
        Assert.InRange(all.Count(diagnosis => diagnosis.FindsChange), 0, 5);
        Assert.InRange(all.Count(diagnosis => diagnosis.OutlierRows.Count > 0), 0, 3);
    }

    [Theory]
    [InlineData(0, "a curve in x", "a curve in z")]
    [InlineData(9, "a curve in x", "a curve in z", "an interaction of x and z")]
    public void Two_curves_are_called_an_interaction_only_if_there_is_one(double product, params string[] expected)
    {
        Random random = new(1);
        (double[] x, double[] z) = (Uniforms(random, 500), Uniforms(random, 500));
        double Mean(int row) => Math.Exp(3 * x[row]) + 5 * Math.Sin(6 * z[row]) + product * x[row] * z[row];
        double[] y = [.. Normals(random, 500).Select((error, row) => Mean(row) + error)];
        Diagnosis diagnosis = Diagnose(new() { ["x"] = x, ["z"] = z, ["y"] = y }, "y ~ x + z");
        Assert.Equal(expected, diagnosis.Mean.Allowances.Order());
    }

    [Fact]
    public void What_a_spline_lacks_is_told_of_its_predictor()
    {
        Diagnosis diagnosis = Diagnose(Sample(300, 1, x => 9 * Math.Sin(2 * x)), "y ~ spline(x, 2)");
        Assert.Equal(["a curve in x"], diagnosis.Mean.Allowances);
        Assert.Contains("spline(x,8) in place of spline(x,2)", Notice.Join(diagnosis.Caveats));
    }

    [Fact]
    public void A_step_in_a_date_is_written_as_a_date()
    {
        int[] days = [.. Enumerable.Range(0, 100)];
        double[] errors = Normals(new(1), days.Length);
        Dictionary<string, Array> data = new()
        {
            ["x"] = Array.ConvertAll(days, day => new DateTime(2026, 1, 1).AddDays(day)),
            ["y"] = Array.ConvertAll(days, day => errors[day] + (day < 59 ? 0 : 20)),
        };
        Assert.Contains("I(x >= \"2026-03-01\")", Notice.Join(Diagnose(data).Caveats));
    }

    [Theory]
    [InlineData(5000)]
    [InlineData(30_000)]
    public void Neither_the_order_of_many_rows_nor_a_predictors_sign_matters(int n)
    {
        var data = Sample(n, 1, x => Step(x) + 3 * Math.Sin(x), x => Math.Exp(0.01 * x));
        int[] byX = [.. Enumerable.Range(0, n).OrderBy(row => data["x"].GetValue(row))];
        var moved = data.ToDictionary(pair => pair.Key, Array (pair) => Array.ConvertAll(byX, pair.Value.GetValue));
        moved["x"] = moved["x"].Cast<double>().Select(x => -x).ToArray();
        Close(Math.Log(Diagnose(data).AutoPValue.Value), Math.Log(Diagnose(moved).AutoPValue.Value), 1e-4);
    }

    [Theory]
    [InlineData(30, 2)]
    [InlineData(300, 2)]
    [InlineData(300, 0.5)]
    [InlineData(3000, -1)]
    public void What_an_exact_curve_leaves_over_is_called_its_misfit(int n, double power)
    {
        TestOutcome test = One(Sample(n, 1, x => Math.Pow(x, power), _ => 0), "y ~ x", Catalogue.Auto);
        Assert.Equal((Verdict.NoEvidence, 0), (test.Verdict, test.Judgement.OutlierRows.Count));
        Assert.Contains("its own misfit", test.Note);
    }

    [Theory]
    [InlineData(300)]
    [InlineData(1500)]
    public void What_an_exact_surface_leaves_over_is_called_its_misfit(int n)
    {
        Func<double, double, double>[] surfaces = [Math.Max, (x, z) => Math.Sin(x / 2 + z / 3), double.Hypot];
        foreach (Func<double, double, double> surface in surfaces)
        {
            var data = Sample(n, 1, _ => 0);
            data["z"] = Sample(n, 2, _ => 0)["x"];
            data["y"] = ((double[])data["x"]).Zip((double[])data["z"], surface).ToArray();
            Assert.Contains("its own misfit", One(data, "y ~ x + z", Catalogue.Auto).Note);
        }
    }

    [Theory]
    [InlineData("y", 1e15)]
    [InlineData("y", 9.97e36)]
    [InlineData("x", 9999999)]
    [InlineData("x", -9.97e36)]
    public void The_largest_typos_are_named_and_hide_nothing(string column, double typo)
    {
        var data = Sample(200, 1, x => 2 * x, x => x);
        data[column].SetValue(typo, 16);
        data[column].SetValue(typo, 90);
        Diagnosis diagnosis = Diagnose(data);
        Assert.Equal([17, 91], diagnosis.OutlierRows);
        Assert.StartsWith("The spread rises with x", diagnosis.Judgement.Finding);
    }

    [Theory]
    [InlineData(100)]
    [InlineData(400)]
    public void A_rising_spread_does_not_excuse_a_mistyped_predictor(int n)
    {
        for (int seed = 0; seed < 10; seed++)
        {
            var data = Sample(n, seed, x => 2 * x, x => 0.3 * Math.Exp(x / 4));
            double[] x = (double[])data["x"];
            int row = Array.FindIndex(x, value => value > 7);
            x[row] *= 10;
            Assert.Contains(row + 1, Diagnose(data).OutlierRows);
        }
    }

    [Fact]
    public void The_noisy_end_of_a_skewed_predictor_is_no_outlier()
    {
        Random random = new(1);
        bool HasOutlier(int _)
        {
            double[] x = Array.ConvertAll(Normals(random, 200), Math.Exp);
            double[] y = [.. x.Zip(Normals(random, 200), (at, error) => at * (2 + error))];
            return Diagnose(new() { ["x"] = x, ["y"] = y }).OutlierRows.Count > 0;
        }
        Assert.InRange(Enumerable.Range(0, 200).Count(HasOutlier), 0, 10);
    }

    [Fact]
    public void A_likelihood_that_a_typo_leaves_no_maximum_blames_that_row()
    {
        var data = Sample(60, 1, x => 2 * x);
        data["x"].SetValue(9999999.0, 16);
        Assert.Contains("row 17 holds a value far", Fails(ErrorId.NoMaximum, () => One(data, "y ~ x")).Message);
    }

    [Fact]
    public void A_few_ones_among_zeros_are_no_change_of_spread()
    {
        Random random = new(1);
        bool FindsChange(int seed)
        {
            var data = Sample(30, seed, _ => 0);
            data["y"] = Uniforms(random, 30).Select((u, row) => row == 0 || u < 0.06 ? 1 : 0).ToArray();
            return Diagnose(data).FindsChange;
        }
        Assert.InRange(Enumerable.Range(0, 500).Count(FindsChange), 0, 40);
    }

    [Fact]
    public void A_small_level_of_huge_values_is_no_typo()
    {
        var data = Sample(200, 1, x => x);
        data["g"] = Enumerable.Range(0, 200).Select(row => row < 10 ? "huge" : "small").ToArray();
        data["y"] = data["y"].Cast<double>().Select((y, row) => row < 10 ? y + 1e6 : y).ToArray();
        Assert.Empty(Diagnose(data, "y ~ x + g").OutlierRows);
    }

    [Theory]
    [InlineData("y")]
    [InlineData("y over x")]
    [InlineData("y within levels")]
    [InlineData("a column outside the model")]
    public void A_file_that_is_merely_sorted_is_no_series(string key)
    {
        const int N = 400;
        var data = Sample(N, 1, x => 10 + x);
        (double[] x, double[] y, double[] z) = ((double[])data["x"], (double[])data["y"], Normals(new(2), N));
        for (int i = 0; i < N; i++) y[i] += z[i];
        int[] order = [.. Enumerable.Range(0, N).OrderBy(i => key switch
        {
            "y" => y[i],
            "y over x" => y[i] / x[i],
            "y within levels" => 100 * (i % 8) - y[i],
            _ => z[i],
        })];
        var sorted = data.ToDictionary(pair => pair.Key, Array (pair) => Array.ConvertAll(order, pair.Value.GetValue));
        Assert.Empty(Diagnose(sorted).Signs.OfType<SerialCorrelation>());
    }

    [Fact]
    public void An_outlier_in_a_series_does_not_make_one_of_the_next_row()
    {
        var data = Sample(200, 1, _ => 0);
        double[] y = (double[])data["y"];
        for (int i = 1; i < y.Length; i++) y[i] += 0.6 * y[i - 1];
        y[40] += 50;
        data["day"] = Enumerable.Range(0, 200).ToArray();
        ModelData table = TableOf(data, new ModelRequest { Formula = "y ~ x", OrderBy = "day" });
        Assert.Equal([41], Diagnosis.Of(DesignOf(table), Work()).OutlierRows);
    }

    [Fact]
    public void The_ranking_takes_no_curve_for_a_change()
    {
        for (int seed = 0; seed < 10; seed++)
        {
            var data = Sample(120, seed, x => 90 * x / (1 + x));
            VarianceModelOutcome best = Rank(data)[0];
            Assert.Equal(One(data, "y ~ x", Catalogue.Auto).Verdict, best.Judgement.Verdict);
            Assert.Equal(best.Judgement.FindsChange, best.Finding.Contains("The variance changes"));
            Assert.Contains("a curve in x", best.Finding + Notice.Join(best.Notes));
        }
    }

    [Fact]
    public void The_ranking_follows_a_valley()
    {
        for (int seed = 0; seed < 10; seed++)
        {
            VarianceModelOutcome best = Rank(Sample(200, seed, x => x, x => Math.Exp(0.35 * Math.Abs(x - 5.5))))[0];
            Assert.StartsWith("spline(x", best.Model.Candidate.TermNames);
        }
    }

    [Fact]
    public void A_comparison_of_levels_names_the_outliers_that_the_test_names()
    {
        int named = Enumerable.Range(0, 20).Count(seed =>
        {
            var data = Sample(90, seed, _ => 0);
            data["g"] = Enumerable.Range(0, 90).Select(row => $"g{row % 3}").ToArray();
            data["y"].SetValue(5.5, 7);
            CategoryOutcome levels = Unwrap(CategoryAnalysis.Run(TableOf(data, "y ~ g"), 0.95, Work()))[0];
            Assert.Equal(One(data, "y ~ g").Judgement.OutlierRows, levels.OutlierRows);
            return levels.OutlierRows.Contains(8);
        });
        Assert.InRange(named, 14, 20);
    }

    private static double Step(double x) => x + (x > 7.3 ? 10 : 0);

    private static Diagnosis Diagnose(Dictionary<string, Array> data, string formula = "y ~ x") =>
        Diagnosis.Of(DesignOf(TableOf(data, formula)), Work());

    private static VarianceModelOutcome[] Rank(Dictionary<string, Array> data) =>
        Unwrap(VarianceModelAnalysis.Run(TableOf(data, "y ~ x"), null, new("Compare", [], true), Work()));

    /// <summary>With x uniform from 1 to 10, and normal errors.</summary>
    private static Dictionary<string, Array> Sample(
        int n, int seed, Func<double, double> mean, Func<double, double> spread = null)
    {
        Random random = new(seed);
        double[] x = Array.ConvertAll(Uniforms(random, n), u => 1 + 9 * u);
        double[] y = [.. x.Zip(Normals(random, n), (at, error) => mean(at) + (spread?.Invoke(at) ?? 1) * error)];
        return new() { ["x"] = x, ["y"] = y };
    }
}
