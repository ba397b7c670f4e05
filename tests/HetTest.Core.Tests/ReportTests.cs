using System.Text;
using HetTest.Core.Analyses;
using HetTest.Core.Analyses.Predictions;
using HetTest.Core.Analyses.Reports;
using HetTest.Core.Calibration;
using HetTest.Core.Methods;
using HetTest.Core.Modelling;
using HetTest.Core.Reporting;
using HetTest.Core.Reporting.Plots;
using static HetTest.Core.Tests.Support;

namespace HetTest.Core.Tests;

public class ReportTests
{
    private static readonly CommandLine Call = new("Export-HeteroskedasticityReport", [], TakesPipedRows: true);

    [Theory]
    [InlineData("Spread steps")]
    [InlineData("Level steps")]
    [InlineData("Level drifts")]
    [InlineData("Spread rises with x")]
    public void Of_forty_groups_only_the_one_that_changed_is_named_and_plotted(string change)
    {
        ReportOutcome report = Analyse(TimeChangesTests.Fleet(40, row => change switch
        {
            _ when row.Group != 17 => row.Error,
            "Spread steps" => row.Error * (row.Day < 60 ? 1 : 4),
            "Level steps" => row.Error + (row.Day < 60 ? 0 : 3),
            "Level drifts" => row.Error + row.Day / 10.0,
            _ => row.Error * Math.Exp(3 * row.X),
        }));
        Assert.EndsWith("in 1 of 40 groups: 'web17'.", Headline.Of(report).Statement);
        Change found = Assert.Single(report.Details).Group.Changes[0];
        Assert.Equal(change, found.Subject);
        if (change.EndsWith("steps", StringComparison.Ordinal)) Within(60, found.Since.Value.Time, 3);
    }

    [Fact]
    public void Too_few_wild_rows_for_a_step_head_the_table_as_outliers()
    {
        ReportOutcome report =
            Analyse(TimeChangesTests.Fleet(10, row => row.Error + (row.Group == 7 && row.Day >= 97 ? 30 : 0)));
        Assert.Equal([798, 799, 800], report.Ranked[0].OutlierRows.Order());
    }

    [Fact]
    public void A_change_in_time_is_not_lost_among_groups_whose_spread_is_always_uneven()
    {
        ReportOutcome report = Analyse(TimeChangesTests.Fleet(10, row =>
            row.Error * Math.Exp(3 * row.X) + (row.Group == 7 && row.Day >= 60 ? 10 : 0)));
        Headline headline = Headline.Of(report);
        Assert.Equal("Something changed over time in 1 of 10 groups: 'web7'.", headline.Statement);
        Assert.Equal(["The spread is uneven in 10 of 10 groups."], headline.Remarks);
        Assert.Equal("web7", Assert.Single(report.Details).Group.Frame.Group);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_plot_has_the_limits_of_a_prediction_and_they_cover_its_dots_at_both_ends(bool isWeighted)
    {
        var data = RandomData(new(1), 600, predictors: 2, delta: 3);
        data["y"] = ((double[])data["y"]).Zip((double[])data["x2"], (y, x) => Math.Exp(y / 4 + 3 * x)).ToArray();
        ModelRequest request = new() { Formula = "y ~ x1 + x2", Weight = isWeighted ? "1 / (1 + x2)" : null };
        GroupDetail detail = Analyse(TableOf(data, request)).Details[0];
        Plot[] plots = [.. new GroupPlots(detail).First(3)];
        Plot plot = plots.Single(each => each.X.Title == "x1");
        Assert.Equal(detail.Spread.Effects.MinBy(effect => effect.AdjustedPValue).Term.Name, plots[0].X.Title);

        FitPredictor predictor = new(detail.Fit, new(), new(0.95));
        double median = ((double[])data["x2"]).Order().ElementAt(300);
        Band At(double x) => predictor
            .Predict([.. predictor.Model.Numbers.Select(input => input.Name == "x1" ? x : median)], [], 1).Band;
        Assert.All(plot.Intervals, drawn => Close(At(drawn.X).Lower, drawn.Lower, 1e-12));
        Assert.All(plot.Intervals, drawn => Close(At(drawn.X).Upper, drawn.Upper, 1e-12));
        foreach (var half in plot.Dots.GroupBy(dot => dot.X < 0.5))
        {
            Within(0.95, half.Average(dot => At(dot.X).Lower < dot.Y && dot.Y < At(dot.X).Upper ? 1 : 0), 0.03);
        }
    }

    [Theory]
    [InlineData(true, new[] { 0.1, 1, 10, 100, 1000 })]
    [InlineData(true, new[] { 0, 1, 3, 10, 30, 100, 300.0 })]
    [InlineData(false, new[] { 0.01, 2, 4, 6, 8, 10 })]
    [InlineData(false, new[] { -1, 1, 10, 100, 1000.0 })]
    [InlineData(false, new[] { 1, 2, 4, 8, 16.0 })]
    public void An_axis_is_logarithmic_where_the_values_span_orders_of_magnitude(bool expected, double[] values) =>
        Assert.Equal(expected, AxisScale.Of("x", values) is LogScale);

    [Fact]
    public void Any_range_gets_ticks_that_differ_and_have_room()
    {
        Random random = new(7);
        for (int trial = 0; trial < 600; trial++)
        {
            double least = Math.Pow(10, 24 * random.NextDouble() - 12);
            double ratio = Math.Pow(10, 10 * random.NextDouble() - 6);
            AxisScale scale = (trial % 3) switch
            {
                0 => new LinearScale("x", -least * (1 + ratio), -least),
                1 => new LogScale("x", least, least * Math.Pow(10, 2 + 20 * random.NextDouble())),
                _ => new DateScale("x", 20_000.3, 20_000.3 + 100 * ratio),
            };
            Tick[] ticks = [.. new PlotLayout(new("", scale, new LinearScale("y", 0, 1))).Across.Ticks];
            Assert.True(ticks.Length >= 2, $"{scale} has {ticks.Length} ticks");
            foreach ((Tick left, Tick right) in ticks.Zip(ticks.Skip(1)))
            {
                // Arial's digits are 6.7 wide, and the frame at least 350.
                double distance = 350 * (scale.Share(right.Value) - scale.Share(left.Value));
                Assert.True(distance > 6.7 * (left.Text.Length + right.Text.Length) / 2, $"{left} meets {right}");
                Assert.NotEqual(left.Text, right.Text);
            }
        }
    }

    [Fact]
    public void Of_many_long_levels_the_noisy_one_is_named()
    {
        var data = RandomData(new(5), 900, predictors: 1);
        data["c"] = Labels(900, row => $"{new string('W', 40)} {row % 60}");
        data["y"] = ((double[])data["y"]).Select((y, row) => row % 60 == 23 ? 20 * y : y).ToArray();
        ReportOutcome report = Analyse(TableOf(data, "y ~ c"), "Koenker");
        Assert.Contains(Headline.Of(report).Remarks, remark => remark.Contains(" 23', the spread becomes"));

        PlotLayout layout = new(new GroupPlots(report.Details[0]).First(1).Single());
        Assert.Contains(layout.Up.Ticks, tick => tick.Text.EndsWith(" 23", StringComparison.Ordinal));
        double[] heights = [.. layout.Up.Ticks.Select(tick => tick.Value * layout.LevelHeight).Order()];
        Assert.All(heights.Zip(heights.Skip(1)), pair => Assert.True(pair.Second - pair.First >= 12));
    }

    [Fact]
    public void Groups_decided_by_different_methods_are_adjusted_together()
    {
        var data = RandomData(new(3), 120, predictors: 1, delta: 3);
        data["g"] = Labels(120, row => $"g{row % 3}");
        data["c"] = Labels(120, row => row == 0 ? "lone" : $"c{row % 2}");
        ModelRequest request = new() { Formula = "y ~ x1 + c", GroupBy = ["g"] };
        ReportOutcome report = Analyse(TableOf(data, request));
        TestOutcome[] tests = [.. report.Groups.Select(group => group.Decision.Test)];
        Assert.Equal([Catalogue.Auto, Catalogue.Default, Catalogue.Default], tests.Select(test => test.Method));
        Assert.Equal(Holm.Adjust([.. tests.Select(test => test.PValue)]), tests.Select(test => test.Adjusted.PValue));
        Assert.Empty(report.Groups.SelectMany(group => group.Tests.Errors));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(6)]
    [InlineData(10_000)]
    public void The_page_stays_under_a_megabyte_and_a_dozen_plots(int groupCount)
    {
        int rowCount = Math.Max(12_000, 8 * groupCount);
        var data = RandomData(new(6), rowCount, predictors: 4, delta: 2);
        data["g"] = Labels(rowCount, row => $"{row % groupCount} {new string('<', 60)}");
        ModelRequest request = new() { Formula = $"y ~ {Sum(4)}", GroupBy = groupCount > 1 ? ["g"] : [] };
        string page = new Report(Analyse(TableOf(data, request), "Koenker"), 12).Render(null, Call, []);
        Assert.InRange(Encoding.UTF8.GetByteCount(page), 100_000, 1_000_000);
        Assert.InRange(page.Split("<svg").Length - 1, groupCount == 10_000 ? 0 : 5, 12);
    }

    private static string[] Labels(int count, Func<int, string> label) => [.. Enumerable.Range(0, count).Select(label)];

    private static ReportOutcome Analyse(ModelData data, string method = Catalogue.Default) =>
        new ReportAnalysis(data, new([method]) { ModelCall = Call }, 0.05, Work()).Run(plotLimit: 12);
}
