using System.Text.RegularExpressions;
using HetTest.Core.Analyses;
using HetTest.Core.Analyses.FoundModels;
using HetTest.Core.Analyses.Predictions;
using HetTest.Core.Modelling;
using HetTest.Core.Search.Models;
using MathNet.Numerics.Distributions;
using Table = System.Collections.Generic.Dictionary<string, System.Array>;

namespace HetTest.Core.Tests;

public class ModelSearchTests
{
    private readonly Random random = new(1);

    private double Error => Normal.Sample(random, 0, 1);

    [Theory]
    [InlineData(30)]
    [InlineData(200)]
    public void A_straight_line_with_constant_variance_comes_back_as_that(int n)
    {
        int plain = Count(100, () => Find(Rows(n, row => 10 + 2 * row.X + 2 * Error)).Rows.Formula == "y ~ x | 1");
        Assert.InRange(plain, 90, 100);
    }

    [Fact]
    public void It_finds_each_kind_of_thing_and_says_so()
    {
        void Finds(string formula, string words, Func<Row, double> y, string given = "y ~ x")
        {
            bool IsRight(FitOutcome fit) =>
                Regex.IsMatch(fit.Rows.Formula, $"^{formula}$") && Regex.IsMatch(fit.Search.Finding, words);
            int right = Count(10, () => IsRight(Find(Rows(300, y), given)));
            Assert.True(right >= 7, $"{formula} in {right} of 10");
        }

        Finds(@"log\(y\) ~ x \| 1", "ever more steeply", row => Math.Exp(row.X / 2 + 0.3 * Error));
        Finds(@"y ~ log\(x\) \| 1", "y rises with x", row => 10 * Math.Log(row.X) + Error);
        Finds(@"y ~ spline.* \| 1", "and levels off", row => -30 * Math.Exp(-row.X / 1.5) + 0.5 * Error);
        Finds(@"y ~ spline.* \| 1", "to a peak of", row => -Math.Pow(row.X - 5, 2) + Error);
        Finds(@"y ~ x \+ I\(x>=7\.\d+\) \| 1", "jumps by (9|10)", row => row.X + (row.X > 7.3 ? 10 : 0) + Error);
        Finds(@"y ~ x \| spline.*", "spread changes with x", row => Error * Math.Exp(-Math.Pow(row.X - 5.5, 2) / 8));
        Finds(@"y ~ x \+ g \+ x:g \| 1", "'b', y falls with x", row => (row.IsB ? -row.X : row.X) + Error, "y ~ x + g");
        Finds(@"y ~ x \+ g \| g", "as large where g is 'b'", row => row.X + (row.IsB ? 3 : 1) * Error, "y ~ x + g");
        Finds(@"y ~ x \+ g \| x", "no clear change with g", row => row.X + Error, "y ~ x + g | x");
    }

    [Theory]
    [InlineData("Scale", @"log\(y\) ~ x \+ g \| 1")]
    [InlineData("Curves", @"y ~ spline\(.*\) \+ g \| 1")]
    [InlineData("Interactions", @"y ~ x \+ g \+ x:g \| 1")]
    [InlineData("Spread", @"y ~ x \+ g( \| [^1].*)?")]
    public void It_changes_only_what_it_may(string part, string formula)
    {
        Table rows = Rows(400, row => Math.Exp(row.X / 2 + (row.IsB ? 1 : 0) + 0.2 * Error));
        Assert.Matches($"^{formula}$", Find(rows, "y ~ x + g", Enum.Parse<SearchParts>(part)).Rows.Formula);
    }

    [Theory]
    [InlineData("y", 9.97e36)]
    [InlineData("y", 1e-15)]
    [InlineData("x", 9999999)]
    public void A_typo_is_named_and_changes_nothing(string column, double typo)
    {
        Table rows = Rows(100, row => 100 + 20 * row.X + 2 * Error);
        ((double[])rows[column])[6] = typo;
        FitOutcome fit = Find(rows);
        Assert.Equal("y ~ x | 1", fit.Rows.Formula);
        Assert.Equal([7], fit.OutlierRows);
        Within(20, fit.Coefficients[1].Estimate, 0.2);
    }

    [Theory]
    [InlineData(300)]
    [InlineData(10_000)]
    public void The_order_of_the_rows_does_not_matter(int n)
    {
        Table rows = Rows(n, row => 5 * Math.Sin(row.X) + row.X * Error);
        Table reversed = rows.ToDictionary(c => c.Key, Array (c) => c.Value.Cast<object>().Reverse().ToArray());
        (FitOutcome one, FitOutcome other) = (Find(rows), Find(reversed));
        Assert.Equal(one.Rows.Formula, other.Rows.Formula);
        Close(one.LogLikelihood, other.LogLikelihood, 1e-9);
    }

    [Theory]
    [InlineData("Spread", 0, 3)]
    [InlineData("Level", 2, 1)]
    public void A_step_is_dated_among_wild_rows(string kind, double shift, double ratio)
    {
        bool IsDated()
        {
            Table rows = Rows(200, row => 50 + row.X + Wild() + (row.Day < 120 ? Error : shift + ratio * Error));
            IReadOnlyList<FoundStep> steps = Find(rows, order: "day").Search.Steps;
            return steps is [var step] && $"{step.Kind}" == kind && Math.Abs(step.Time - 120) <= 10;
        }

        Assert.InRange(Count(100, IsDated), 90, 100);
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(0.5, 0)]
    [InlineData(0, 4)]
    public void A_series_without_a_step_seldom_gets_one(double correlation, double drift)
    {
        double last = 0;
        double Next() => last = correlation * last + Math.Sqrt(1 - correlation * correlation) * Error;
        Table Series() => Rows(200, row => 50 + row.X + drift * row.Day / 200 + Wild() + Next());
        bool HasStep() => Find(Series(), order: "day").Search.Steps.Any(step => !step.IsDrift);
        Assert.InRange(Count(200, HasStep), 0, 14);
    }

    [Theory]
    [InlineData("Level", 188, 200, 15)]
    [InlineData("Level", 0, 10, -1000)]
    [InlineData("Level", 80, 110, 8)]
    [InlineData("Level", 80, 95, -8)]
    [InlineData("Level", 80, 110, 3)]
    [InlineData("Spread", 80, 110, 8)]
    public void A_short_or_passing_change_is_dated_however_large(string kind, int start, int end, double size)
    {
        double Change() => kind == "Level" ? size + Error : size * Error;
        int[] wanted = [.. new[] { start, end }.Where(day => day is > 0 and < 200)];
        bool IsDated()
        {
            Table rows = Rows(200, row => 50 + 2 * row.X + (row.Day >= start && row.Day < end ? Change() : Error));
            IReadOnlyList<FoundStep> steps = Find(rows, order: "day").Search.Steps;
            return steps.Count == wanted.Length
                && !steps.Where((step, j) => $"{step.Kind}" != kind || Math.Abs(step.Time - wanted[j]) > 5).Any();
        }

        Assert.InRange(Count(30, IsDated), 26, 30);
    }

    [Fact]
    public void Steps_among_many_rows_get_their_exact_time_and_size()
    {
        Table rows = Rows(20_000, row => row.X + (row.Day is >= 7001 and < 15_003 ? 8 : 0) + Error);
        IReadOnlyList<FoundStep> steps = Find(rows, order: "day").Search.Steps;
        Assert.Equal([(7001.0, 7002), (15_003.0, 15_004)], steps.Select(step => (step.Time, step.Row)));
        Within(8, steps[0].Size, 0.05);
        Within(-8, steps[1].Size, 0.05);
    }

    [Fact]
    public void Hung_jobs_do_not_blind_the_limits()
    {
        Table Runs(double factor, int hung) =>
            Rows(150, row => row.Day < hung ? 7200 : factor * (30 + 50 * row.X) * (1 + Error / 10));

        FitOutcome[] servers = [.. Enumerable.Range(0, 20).Select(_ => Find(Runs(1, hung: 2)))];
        Assert.InRange(servers.Average(fit => Outside(fit, Runs(2, 0), 0.999)), 0.95, 1);
        Assert.InRange(servers.Average(fit => Outside(fit, Runs(1, 0), 0.999)), 0, 0.005);
    }

    [Fact]
    public void Far_rows_that_are_common_belong_within_the_limits()
    {
        Table Mixed() => Rows(400, row => row.X + Error + (random.NextDouble() < 0.12 ? 15 : 0));
        Assert.InRange(Enumerable.Range(0, 10).Average(_ => Outside(Find(Mixed()), Mixed(), 0.95)), 0.02, 0.08);
    }

    [Theory]
    [InlineData(-5.0)]
    [InlineData(0.0)]
    [InlineData(1e-300)]
    [InlineData(1e9)]
    public void A_row_far_outside_gets_finite_limits_and_says_so(double x)
    {
        Func<Row, double>[] truths =
            [row => Math.Exp(row.X + Error / 5), row => 99 / Math.Pow(row.X, 2) * Math.Exp(Error / 20)];
        foreach (FitOutcome fit in truths.Select(y => Find(Rows(200, y))))
        {
            Prediction far = Predictions.At(fit, null, ("x", x));
            Assert.True(far.Band.IsFinite && far.IsExtrapolated);
            Assert.Contains("far outside the fit's data", far.Note, StringComparison.Ordinal);
            Assert.Null(Predictions.At(fit, null, ("x", 5.0)).Note);
        }
    }

    [Fact]
    public void Limits_keep_a_width_where_a_root_falls_below_zero()
    {
        FitOutcome fit = Find(Rows(300, row => Math.Pow(15 - row.X + Error, 2)));
        Assert.StartsWith("sqrt(y)", fit.Rows.Formula);
        Close(1.96 * 1.96, Predictions.At(fit, null, ("x", 40.0)).Band.Upper, 0.3);
    }

    [Theory]
    [InlineData("logistic")]
    [InlineData("waves")]
    public void A_sharp_curve_gets_no_false_spread_or_outliers(string curve)
    {
        double Mean(double x) => curve == "waves" ? 10 * Math.Sin(4 * x) : 1000 / (1 + Math.Exp(-3 * (x - 5)));
        FitOutcome[] fits = [.. Enumerable.Range(0, 20).Select(_ => Find(Rows(300, row => Mean(row.X) + Error)))];
        Assert.InRange(fits.Count(fit => Regex.IsMatch(fit.Rows.Formula, @"^y ~ spline\S+ \| 1$")), 16, 20);
        Assert.InRange(fits.Count(fit => fit.OutlierRows.Count > 0), 0, 3);
    }

    [Fact]
    public void The_jumps_that_the_diagnosis_finds_are_in_the_model()
    {
        double Response(Row row) => (row.X > 3 ? 8 : 0) - (row.X > 8 ? 12 : 0) + (row.X > 6 ? 3 : 1) * Error;
        string formula = Find(Rows(1000, Response)).Rows.Formula;
        Assert.Matches(@"I\(x>=(3|2\.9)\S*\) .*\| I\(x>=(6|5\.9)\S*\)$", formula);
        Assert.Matches(@"I\(x>=(8|7\.9)", formula);
    }

    [Fact]
    public void It_predicts_in_the_units_of_the_response()
    {
        FitOutcome fit = Find(Rows(2000, row => Math.Exp(row.X / 2 + Error / 4)));
        Prediction middle = Predictions.At(fit, null, ("x", 4.0), ("y", 20.0));
        Close(Math.Exp(2), middle.Band.Center, 0.02);
        Close(Math.Exp(2 + 1.96 / 4), middle.Band.Upper, 0.04);
        Close(Math.Exp(2) / 4, middle.Band.Deviation, 0.05);
        Close(Math.Exp(10), Predictions.At(fit, null, ("x", 20.0)).Band.Center, 0.1);
        Assert.Equal((20, true), (middle.Observed, middle.IsOutside));
        Within(4, Predictions.At(fit, new() { SolveFor = "x" }, ("y", middle.Band.Center)).Band.Center, 1e-6);
    }

    private static int Count(int samples, Func<bool> holds) => Enumerable.Range(0, samples).Count(_ => holds());

    private static double Outside(FitOutcome fit, Table rows, double level) =>
        Predictions.Of(fit, rows, new() { ConfidenceLevel = level }).Results.Average(p => p.IsOutside.Value ? 1 : 0);

    private static FitOutcome Find(
        Table rows,
        string formula = "y ~ x",
        SearchParts parts = SearchParts.All,
        string order = null)
    {
        ModelData data = TableOf(rows, new ModelRequest { Formula = formula, OrderBy = order });
        return new ModelSearchAnalysis(new(), parts, new("", [], TakesPipedRows: true)).Find(data.Frames[0], Work());
    }

    private double Wild() => random.NextDouble() < 0.02 ? 30 : 0;

    private Table Rows(int n, Func<Row, double> response)
    {
        Row[] rows = [.. Enumerable.Range(0, n).Select(day => new Row(1 + 9 * random.NextDouble(), day % 2 == 1, day))];
        return new()
        {
            ["x"] = Array.ConvertAll(rows, row => row.X),
            ["g"] = Array.ConvertAll(rows, row => row.IsB ? "b" : "a"),
            ["day"] = Array.ConvertAll(rows, row => row.Day),
            ["y"] = rows.Select(response).ToArray(),
        };
    }

    private sealed record Row(double X, bool IsB, double Day);
}
