using HetTest.Core.Analyses;
using HetTest.Core.Analyses.Predictions;
using HetTest.Core.Modelling;
using static HetTest.Core.Tests.Predictions;

namespace HetTest.Core.Tests;

public class InversionTests
{
    private static readonly PredictionOptions ForX = new() { SolveFor = "x" };

    [Fact]
    public void A_transformed_curve_gives_the_roots_of_predict_lm()
    {
        FitOutcome fit = FitOf(Shipped("cars", "sqrt(dist) ~ log(speed)"), Classical);
        Band band = At(fit, new() { SolveFor = "SPEED" }, ("dist", 49)).Band;
        Close(17.307654229, band.Center, 1e-9);
        Close(9.5268094466, band.Lower, 1e-9);
        Close(31.951330524, band.Upper, 1e-9);
    }

    [Theory]
    [InlineData("y ~ x", 1, 1)]
    [InlineData("y ~ x", -1, 1)]
    [InlineData("y ~ x", 1, 1e-12)]
    [InlineData("y ~ x", -1, 1e12)]
    [InlineData("y ~ x + I(x^2) | x", 1, 1)]
    public void The_band_meets_the_response_at_each_limit(string formula, int slope, double unit)
    {
        FitOutcome fit = FitOf(Curve(formula, x => 50 + slope * 3 * x, x => 0.1 * x, unit), Reml, VarianceKind.Power);
        double response = 50 + slope * 20;
        Band solved = At(fit, ForX, ("y", response)).Band;
        Band BandAt(double x) => At(fit, new(), ("x", x)).Band;
        Close(response, BandAt(solved.Center).Center, 1e-11);
        Close(response, slope > 0 ? BandAt(solved.Lower).Upper : BandAt(solved.Lower).Lower, 1e-11);
        Close(response, slope > 0 ? BandAt(solved.Upper).Lower : BandAt(solved.Upper).Upper, 1e-11);
        Close(response, slope > 0 ? BandAt(solved.MeanUpper).MeanLower : BandAt(solved.MeanUpper).MeanUpper, 1e-11);
        Assert.True(solved.Upper - solved.Center > solved.Center - solved.Lower);
    }

    [Theory]
    [InlineData(4, "several solutions")]
    [InlineData(22, "several solutions")]
    [InlineData(-1, "no solution")]
    public void A_valley_has_two_solutions_or_none(double response, string finding)
    {
        FitOutcome fit = FitOf(Curve("y ~ x + I(x^2)", x => (x - 5) * (x - 5), _ => 0.1), Classical);
        Assert.Contains(finding, Fails(ErrorId.NoSolution, () => At(fit, ForX, ("y", response))).Message);
    }

    [Fact]
    public void Two_solutions_are_seen_however_close_they_are()
    {
        FitOutcome fit = FitOf(Curve("y ~ x + I(x^2)", x => (x - 5.03) * (x - 5.03), _ => 1e-7), Classical);
        Assert.Contains("several solutions", Fails(ErrorId.NoSolution, () => At(fit, ForX, ("y", 1e-5))).Message);
    }

    [Fact]
    public void A_curve_is_not_followed_past_a_turn_beyond_the_data()
    {
        FitOutcome fit = FitOf(Curve("y ~ x + I(x^2)", x => 400 - (x - 20) * (x - 20), _ => 0.01), Classical);
        Close(5, At(fit, ForX, ("y", 175)).Band.Center, 1e-3);
        Prediction beyond = At(fit, ForX, ("y", 396));
        Close(18, beyond.Band.Center, 1e-2);
        Assert.True(beyond.IsExtrapolated);
        Assert.Contains("no solution", Fails(ErrorId.NoSolution, () => At(fit, ForX, ("y", 410))).Message);
    }

    [Fact]
    public void A_reciprocal_is_followed_to_its_pole_and_not_across()
    {
        FitOutcome fit = FitOf(Curve("y ~ I(1/x)", x => 2 + 10 / x, _ => 0.001), Classical);
        Close(0.01, At(fit, ForX, ("y", 1002)).Band.Center, 1e-3);
        Assert.Contains("no solution", Fails(ErrorId.NoSolution, () => At(fit, ForX, ("y", 1))).Message);
    }

    [Fact]
    public void A_step_is_no_solution()
    {
        FitOutcome fit = FitOf(Curve("y ~ x + I(x > 5)", x => x > 5 ? x + 10 : x, _ => 0.1), Classical);
        Close(8, At(fit, ForX, ("y", 18)).Band.Center, 1e-2);
        Assert.Contains("no solution", Fails(ErrorId.NoSolution, () => At(fit, ForX, ("y", 10))).Message);
    }

    [Fact]
    public void A_slope_that_may_be_zero_gives_unbounded_limits()
    {
        FitOutcome fit = FitOf(Curve("y ~ x", _ => 7, _ => 1), Classical);
        Assert.True(fit.Coefficients[1].PValue > 0.05);
        Assert.Contains("unbounded", Fails(ErrorId.NoSolution, () => At(fit, ForX, ("y", 7))).Message);
    }

    [Fact]
    public void A_far_stretch_that_is_noisy_enough_to_fit_too_is_named()
    {
        FitOutcome fit = FitOf(Curve("y ~ x", x => x, x => 0.002 * Math.Exp(x)), Reml);
        Assert.Contains("several ranges", Fails(ErrorId.NoSolution, () => At(fit, ForX, ("y", 2))).Message);
    }

    [Fact]
    public void Near_the_blank_the_limits_stop_where_a_power_variance_does()
    {
        FitOutcome fit = FitOf(Curve("y ~ x", x => 5 + 3 * x, x => 0.1 * x), Reml, VarianceKind.Power);
        double blank = fit.Coefficients[0].Estimate;
        for (double above = 0.01; above < 2; above *= 1.3)
        {
            Prediction result = At(fit, ForX, ("y", blank + above));
            Assert.InRange(result.Band.Center, result.Band.Lower, result.Band.Upper);
            Assert.Equal(result.Band.Lower == 0, result.Note is not null);
        }
        Assert.Equal(0, At(fit, ForX, ("y", blank + 0.01)).Band.Lower);
        Assert.Contains("undefined", Fails(ErrorId.NoSolution, () => At(fit, ForX, ("y", blank - 1))).Message);
    }

    [Fact]
    public void Each_row_is_solved_with_its_own_other_predictors()
    {
        FitOutcome fit = FitOf(Shipped("delivery", "Time ~ Cases + Distance"), Classical);
        double[] distances = [100, 600, 100];
        Dictionary<string, Array> rows = new() { ["Time"] = new[] { 20, 20, 20 }, ["Distance"] = distances };
        List<Prediction> results = Of(fit, rows, new() { SolveFor = "Cases" }).Results;
        double[] beta = fit.Model.Mean.Values;
        for (int row = 0; row < distances.Length; row++)
        {
            Close((20 - beta[0] - beta[2] * distances[row]) / beta[1], results[row].Band.Center, 1e-10);
        }
    }

    [Theory]
    [InlineData("Sex")]
    [InlineData("Hwt")]
    [InlineData("Bwtt")]
    public void Only_a_numeric_predictor_can_be_solved_for(string column)
    {
        FitOutcome fit = FitOf(Shipped("cats", "Hwt ~ Bwt + Sex"), Classical);
        var error = Fails(ErrorId.InvalidParameter, () => At(fit, new() { SolveFor = column }, ("Hwt", 9)));
        Assert.Contains("This fit has 'Bwt'", error.Message);
    }

    /// <summary>Rows with x from 1 to 10, in the given unit.</summary>
    private static ModelData Curve(string formula, Func<double, double> mean, Func<double, double> sd, double unit = 1)
    {
        double[] x = [.. Enumerable.Range(0, 91).Select(i => 1 + i / 10.0)];
        double[] y = [.. x.Zip(Normals(new(7), x.Length), (value, error) => mean(value) + sd(value) * error)];
        return TableOf(new() { ["x"] = Array.ConvertAll(x, value => value * unit), ["y"] = y }, formula);
    }
}
