using HetTest.Core.Analyses.Comparisons;
using HetTest.Core.Diagnostics;
using HetTest.Core.Modelling;

namespace HetTest.Core.Tests;

public class VarianceRankingTests
{
    private static readonly double[] Doses =
        [.. new[] { 1.0, 2, 5, 10, 20, 50, 100 }.SelectMany(x => new[] { x, x, x })];

    /// <summary>From R's nlme: AIC of gls, with varExp, varPower and varIdent.</summary>
    [Theory]
    [InlineData("cars", "dist ~ speed", "constant variance", 415.72463327)]
    [InlineData("cars", "dist ~ speed", "Exponential in 'speed'", 411.35346796)]
    [InlineData("cars", "dist ~ speed", "Power in 'speed'", 410.88421808)]
    [InlineData("cats", "Hwt ~ Bwt", "Power in the fitted values", 517.91145237)]
    [InlineData("sprays", "count ~ spray", "Exponential in 'spray'", 379.71984977)]
    public void The_AIC_agrees_with_R(string file, string formula, string model, double expected) =>
        Close(expected, Rank(Shipped(file, formula)).Single(row => Name(row) == model).Model.Aic, 1e-8);

    [Fact]
    public void Errors_in_proportion_to_the_dose_point_to_Power()
    {
        Random random = new(1);
        string[] winners = [.. Enumerable.Range(0, 100).Select(_ =>
            Rank(Line(Doses, random, x => 0.05 * x))[0].Model.Candidate.FunctionName)];
        Assert.InRange(winners.Count(name => name == "Power"), 85, 100);
    }

    [Fact]
    public void Where_a_blank_rules_out_Power_it_quietly_tries_a_linear_standard_deviation()
    {
        VarianceModelOutcome[] ranking = Rank(Line([0, 0, 0, .. Doses], new(1), x => 0.05 + 0.05 * x));
        Assert.Contains("Linear (exponent 2) in 'x'", ranking.Take(2).Select(Name));
        Assert.Empty(ranking[0].Notes);
    }

    [Fact]
    public void An_instruments_noise_points_to_a_constant_plus_a_square()
    {
        double[] doses = [.. new[] { 0.0, 1, 2, 5, 10, 20, 50, 100 }.SelectMany(x => Enumerable.Repeat(x, 30))];
        VarianceModelOutcome best = Rank(Line(doses, new(1), x => Math.Sqrt(1 + 0.01 * x * x)))[0];
        Assert.Equal("Linear in 'I(x^2)'", Name(best));
    }

    [Fact]
    public void A_variance_that_reaches_zero_just_beyond_the_data_never_comes_first()
    {
        double[] x = [.. Enumerable.Range(0, 600).Select(row => 50.0 + row % 50)];
        VarianceModelOutcome[] ranking = Rank(Line(x, new(1), value => Math.Sqrt(value - 48)));
        Assert.False(ranking[0].Model.Candidate.Function.IsLinear);
        Assert.DoesNotContain("Linear in 'x'", ranking.Select(Name));
    }

    [Fact]
    public void One_wild_row_is_not_taken_for_a_change()
    {
        double[] x = [.. Enumerable.Range(1, 60).Select(row => (double)row)];
        VarianceModelOutcome best = Rank(Line(x, new(1), value => value == 57 ? 100 : 1))[0];
        Assert.False(best.Model.Candidate.IsConstant);
        Assert.Contains("the ranking is misled: row 57 is an outlier", best.Finding);
    }

    [Theory]
    [InlineData("y ~ x1", "x1|fitted value")]
    [InlineData("y ~ x1 + x2", "x1|x2|x1, x2|fitted value")]
    [InlineData("y ~ x1 + I(x1^2)", "x1|x1, I(x1^2)|fitted value")]
    [InlineData("y ~ x1 + x2 | log(x2)", "log(x2)|fitted value")]
    [InlineData("y ~ 1 | x1", "x1")]
    public void The_candidates_follow_the_model(string formula, string expected)
    {
        ModelData data = TableOf(RandomData(new(1), 30, 2), formula);
        var candidates = VarianceCandidate.For(data, only: null, new(Verdict.NoEvidence, [], [], Spread: null));
        Assert.Equal(
            expected.Split('|'),
            candidates.Where(c => !c.IsConstant && !c.Function.IsLinear).Select(c => c.TermNames).Distinct());
    }

    [Fact]
    public void A_model_is_listed_once_however_it_can_be_written()
    {
        string[] names = [.. Rank(Shipped("cats", "Hwt ~ Sex")).Select(Name).Order()];
        Assert.Equal(["constant variance", "Exponential in 'Sex'"], names);
    }

    private static string Name(VarianceModelOutcome outcome) => outcome.Model.Candidate.Description;

    private static VarianceModelOutcome[] Rank(ModelData data) =>
        Unwrap(VarianceModelAnalysis.Run(data, null, new("Compare-VarianceModel", [], true), Work()));

    private static ModelData Line(double[] x, Random random, Func<double, double> deviation)
    {
        double[] y = [.. x.Zip(Normals(random, x.Length), (dose, error) => 1 + 2 * dose + error * deviation(dose))];
        return TableOf(new() { ["x"] = x, ["y"] = y }, "y ~ x");
    }
}
