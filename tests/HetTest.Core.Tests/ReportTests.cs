using System.Text;
using HetTest.Core.Analyses;
using HetTest.Core.Analyses.Reports;
using HetTest.Core.Calibration;
using HetTest.Core.Diagnostics;
using HetTest.Core.Fitting;
using HetTest.Core.Methods;
using HetTest.Core.Modelling;
using HetTest.Core.Reporting;
using static HetTest.Core.Tests.Support;

namespace HetTest.Core.Tests;

public class ReportTests
{
    [Fact]
    public void Limits_under_constant_variance_are_those_of_R()
    {
        // predict(lm(dist ~ speed, cars), data.frame(speed = c(4, 25)), interval = "prediction")
        ModelData cars = Shipped("cars", "dist ~ speed");
        FitOutcome fit = FitAnalysis.Fit(DesignOf(cars), new(Estimator.LeastSquares, Covariance.Classical), Work());
        List<PredictionLimits> curve = PredictionLimits.Along(fit.Model, RowValues.Of(cars.Frames[0], "speed"));
        Assert.Equal((4, 25), (curve[0].Place, curve[^1].Place));
        Close(-34.49984245, curve[0].Lower, 1e-7);
        Close(112.97495011, curve[^1].Upper, 1e-7);
    }

    [Theory]
    [InlineData(null)]
    [InlineData("1 / (1 + x1)")]
    public void Each_rows_limits_cover_alike_at_both_ends(string? weight)
    {
        var data = RandomData(new(1), 2000, predictors: 2, delta: 5);
        ModelRequest request = new() { Formula = "y ~ x1 + x2", Weight = weight };
        GroupDetail detail = Analyse(TableOf(data, request)).Details[0];
        RowValues x = RowValues.Of(detail.Design.Frame, "x1");
        double[] y = (double[])data["y"];
        List<PredictionLimits> limits = PredictionLimits.AtRows(detail, RowValues.Sample(y.Length, y.Length), x);
        foreach (var half in Enumerable.Range(0, y.Length).GroupBy(row => x.Values[row] < 0.5))
        {
            Within(0.95, half.Average(row => limits[row].Lower < y[row] && y[row] < limits[row].Upper ? 1 : 0), 0.02);
        }
    }

    [Theory]
    [InlineData("y ~ x1 + I(x1^2)", new[] { "x1" })]
    [InlineData("y ~ x1 + I(x1^2) + log(x2)", new[] { "x1", "x2" })]
    public void Spread_follows_the_users_columns_and_stays_inside_the_data(string formula, string[] columns)
    {
        var data = RandomData(new(2), 300, predictors: 2, delta: 4);
        data["x1"] = Array.ConvertAll((double[])data["x1"], x => 1990 + 30 * x);
        GroupDetail detail = Analyse(TableOf(data, formula)).Details[0];
        PlotSubjects subjects = new(detail);
        List<RowValues> predictors = subjects.SpreadPredictors().FindAll(x => x != subjects.Fitted);
        Assert.Equal(columns, predictors.Select(x => x.Name));

        // The true standard deviation runs from 1 to e².
        IEnumerable<(double Place, double Deviation)> line = columns.Length == 1
            ? subjects.Curve.Select(point => (point.Place, point.Deviation))
            : new LocalSpread(detail, subjects.Residuals).Along(predictors[0]);
        Assert.NotEmpty(line);
        Assert.All(line, point => Close(Math.Exp((point.Place - 1990) / 15), point.Deviation, 0.25));
    }

    [Fact]
    public void Groups_decided_by_different_methods_are_adjusted_together()
    {
        var data = RandomData(new(3), 120, predictors: 1, delta: 3);
        data["g"] = Labels(120, row => $"g{row % 3}");
        data["c"] = Labels(120, row => row == 0 ? "lone" : $"c{row % 2}");
        ModelRequest request = new() { Formula = "y ~ x1 + c", GroupBy = ["g"] };
        ReportOutcome report = Analyse(TableOf(data, request));
        TestOutcome[] tests = [.. report.Groups.Select(group => group.Results.Single().Test)];
        Assert.Equal([Catalogue.Auto, Catalogue.Default, Catalogue.Default], tests.Select(test => test.Method));
        Assert.Equal(Holm.Adjust([.. tests.Select(test => test.PValue)]), tests.Select(test => test.Adjusted.PValue));
        Assert.Empty(report.Groups.SelectMany(group => group.Errors));
    }

    [Theory]
    [InlineData(0, "NoEvidence")]
    [InlineData(5, "Inconclusive")]
    public void Many_weak_verdicts_are_not_taken_for_no_evidence(int weakCount, string expected)
    {
        var data = RandomData(new(4), 300, predictors: 1);
        data["g"] = Labels(300, row => $"g{row % 10}");
        ReportOutcome report = Analyse(TableOf(data, new ModelRequest { Formula = "y ~ x1", GroupBy = ["g"] }));
        Decision Revised(Decision decision, int rank)
        {
            Verdict verdict = rank < weakCount ? Verdict.Heteroskedastic : Verdict.NoEvidence;
            Judgement judgement = decision.Test.Judgement with { Verdict = verdict };
            return decision with { Test = decision.Test with { Judgement = judgement, Adjusted = new(10, 0.3, 0.3) } };
        }
        Assert.Equal(expected, $"{(report with { Ranked = [.. report.Ranked.Select(Revised)] }).Headline.Verdict}");
    }

    [Theory]
    [InlineData(30, true)]
    [InlineData(160, false)]
    public void Large_designs_say_what_was_left_out(int levelCount, bool isFitted)
    {
        var data = RandomData(new(5), 6400, predictors: 1, delta: 2);
        data["c"] = Labels(6400, row => $"c{row % levelCount}");
        GroupDetail detail = Analyse(TableOf(data, "y ~ x1 + c")).Details[0];
        Assert.Null(detail.Variance.Ranking);
        Assert.Equal(isFitted, detail.Weighted is not null);
        Assert.Contains("left out", detail.Variance.Explanation);
        Assert.Equal("$rows | Compare-VarianceModel", detail.ComparisonCall);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(6)]
    [InlineData(10_000)]
    public void The_page_stays_under_a_megabyte(int groupCount)
    {
        int rowCount = Math.Max(12_000, 8 * groupCount);
        var data = RandomData(new(6), rowCount, predictors: 4, delta: 1);
        data["g"] = Labels(rowCount, row => $"{row % groupCount} {new string('<', 60)}");
        ModelRequest request = new() { Formula = $"y ~ {Sum(4)}", GroupBy = groupCount > 1 ? ["g"] : [] };
        string page = new Report(Analyse(TableOf(data, request), "Koenker")).Render(null, "", []);
        Assert.InRange(Encoding.UTF8.GetByteCount(page), 100_000, 1_000_000);
    }

    private static string[] Labels(int count, Func<int, string> label) => [.. Enumerable.Range(0, count).Select(label)];

    private static ReportOutcome Analyse(ModelData data, string method = Catalogue.Default)
    {
        TestPlan plan = new([method]) { ModelCall = new("Export-HeteroskedasticityReport", [], TakesPipedRows: true) };
        return ReportAnalysis.Run(data, plan, 0.05, Work());
    }
}
