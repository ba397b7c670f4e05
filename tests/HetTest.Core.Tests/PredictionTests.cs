using HetTest.Core.Analyses;
using HetTest.Core.Analyses.Predictions;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;
using static HetTest.Core.Tests.Predictions;

namespace HetTest.Core.Tests;

public class PredictionTests
{
    private static readonly PredictionOptions Plain = new();
    private static readonly PredictionOptions OriginalScale = new() { UsesOriginalScale = true };

    [Theory]
    [InlineData(0.5)]
    [InlineData(0.95)]
    [InlineData(0.999999)]
    public void Interpolated_quantiles_are_those_of_the_library(double level)
    {
        HalfWidths halfWidths = new(level);
        List<double> degrees = [double.PositiveInfinity, 0.25, 1, 16];
        for (double value = 0.2; value < 1e4; value *= 1.21) degrees.Add(value);
        foreach (double value in degrees)
        {
            Close(new AbsoluteTDistribution(value).HalfWidth(level), halfWidths.At(value), 1e-8, $"t({value})");
        }
    }

    [Fact]
    public void A_weighted_interaction_gives_the_limits_of_predict_lm()
    {
        ModelRequest request = new() { Formula = "Hwt ~ Bwt * Sex", Weight = "1/Bwt^2" };
        FitOutcome fit = FitOf(Shipped("cats", request), Classical);
        Prediction result = At(fit, new() { ConfidenceLevel = 0.9 }, ("Bwt", 3.5), ("Sex", "F"), ("Hwt", 16));
        Close(12.279218499, result.Band.Center, 1e-9);
        Close(8.908601617, result.Band.Lower, 1e-9);
        Close(15.649835381, result.Band.Upper, 1e-9);
        Assert.True(result.IsOutside);
    }

    [Fact]
    public void A_category_with_its_own_variance_gets_the_limits_of_its_own_rows()
    {
        double[] y = [9, 10, 11, 10.5, 9.5, 10, 14, 20, 26, 12];
        Dictionary<string, Array> data = new() { ["y"] = y, ["g"] = "aaaaaabbbb".Select(c => $"{c}").ToArray() };
        Band band = At(FitOf(TableOf(data, "y ~ g"), Reml), Plain, ("g", "b")).Band;

        // The last four have a mean of 18 and a variance of 40, and t(3) has its 97.5% point here.
        const double T = 3.182446305;
        Close(18 + T * Math.Sqrt(40 * 1.25), band.Upper, 1e-6);
        Close(18 - T * Math.Sqrt(40 * 0.25), band.MeanLower, 1e-6);
    }

    [Theory]
    [InlineData("Exponential", false)]
    [InlineData("Power", false)]
    [InlineData("Linear", false)]
    [InlineData("Exponential", true)]
    [InlineData("Power", true)]
    public void The_fits_own_rows_get_its_fitted_values_and_deviations(string kind, bool usesFittedValues)
    {
        Random random = new(3);
        Dictionary<string, Array> data = RandomData(random, 120, predictors: 2, delta: 1);
        data["y"] = Array.ConvertAll((double[])data["y"], y => y + 20);
        data["w"] = Array.ConvertAll(Uniforms(random, 120), w => w + 0.5);
        ModelData table = TableOf(data, new ModelRequest { Formula = "y ~ x1 + I(x2^2)", Weight = "w" });
        FitOptions options = Reml with { UsesFittedValues = usesFittedValues };
        FitOutcome fit = FitOf(table, options, Enum.Parse<VarianceKind>(kind));
        List<Prediction> results = Of(fit, data).Results;
        for (int row = 0; row < 120; row++)
        {
            Close(fit.Observations.Fitted[row], results[row].Band.Center, 1e-10);
            Close(fit.Observations.StandardDeviations[row], results[row].Band.Deviation, 1e-6);
            Assert.False(results[row].IsExtrapolated);
        }
    }

    [Fact]
    public void Empirical_limits_are_order_statistics_of_the_studentized_residuals()
    {
        FitOutcome fit = FitOf(Shipped("cars", "dist ~ speed"), Classical);
        PredictionOptions options = new() { Interval = IntervalKind.Empirical, ConfidenceLevel = 0.9 };
        Band band = At(fit, options, ("speed", 20)).Band;
        Close(39.063493072, band.Lower, 1e-9);
        Close(104.812818355, band.Upper, 1e-9);

        var error = Fails(ErrorId.TooFewRows, () => At(fit, options with { ConfidenceLevel = 0.99 }, ("speed", 20)));
        Assert.Contains("at least 199 rows, but the fit has 50", error.Message);
    }

    [Theory]
    [InlineData(19, 0.9, 1)]
    [InlineData(39, 0.95, 1)]
    [InlineData(38, 0.95, 0)]
    [InlineData(199_999, 0.95, 5000)]
    [InlineData(199_999, 0.9973, 270)]
    [InlineData(199_999, 0.68, 32_000)]
    [InlineData(199_999, 0.683, 31_000)]
    public void A_level_takes_its_own_rank_or_the_next_wider_one(int count, double level, int rank)
    {
        double[] residuals = [.. Enumerable.Range(1, count).Select(i => (double)(count + 1 - i)), double.NaN];
        FitOutcome fit = FitOf(Shipped("cars", "dist ~ speed"), Classical);
        var ranks = ResidualRanks.Of(fit with { Observations = fit.Observations with { Standardized = residuals } });
        Assert.Equal(rank == 0 ? null : new(rank, rank, count + 1 - rank), ranks.For(level));
        Assert.InRange(ranks.Pairs.Count, 1, 400);
    }

    [Theory]
    [InlineData("log(dist + 1)")]
    [InlineData("log10(1 + dist)")]
    [InlineData("I(log2((dist + 1) / 3) * 2 - 7)")]
    public void The_original_scale_is_that_of_the_column(string response)
    {
        FitOutcome fit = FitOf(Shipped("cars", $"{response} ~ speed"), Classical);
        Prediction result = At(fit, OriginalScale, ("speed", 20), ("dist", -1));
        Close(59.447917479, result.Band.Center, 1e-9);
        Close(25.256124636, result.Band.Lower, 1e-9);
        Close(138.1656529, result.Band.Upper, 1e-9);
        Assert.Equal((-1, true), (result.Observed, result.IsOutside));
    }

    [Fact]
    public void A_root_below_zero_is_not_squared_into_a_positive_limit()
    {
        FitOutcome fit = FitOf(Shipped("cars", "sqrt(dist) ~ speed"), Classical);
        Prediction result = At(fit, OriginalScale, ("speed", 0), ("dist", 0));
        Assert.Equal((0, false, true), (result.Band.Lower, result.IsOutside, result.IsExtrapolated));
    }

    [Theory]
    [InlineData("I(1/dist)")]
    [InlineData("log(dist^2)")]
    [InlineData("log(200 - dist)")]
    public void A_response_that_cannot_be_undone_is_refused(string response)
    {
        FitOutcome fit = FitOf(Shipped("cars", $"{response} ~ speed"), Classical);
        Fails(ErrorId.NotApplicable, () => At(fit, OriginalScale, ("speed", 20)));
    }

    [Fact]
    public void A_bad_row_does_not_stop_the_others()
    {
        FitOutcome fit = FitOf(Shipped("cats", "Hwt ~ log(Bwt) + Sex | Bwt"), Reml);
        Predictions all = Of(fit, new()
        {
            ["Bwt"] = new object[] { 3, null, "heavy", 3, -1, 1e9, "2.5" },
            ["Sex"] = new[] { "M", "M", "M", "X", "M", "M", " F " },
        });
        Assert.Equal([1, 7], all.Results.Select(result => result.Row));
        Assert.Equal(
            "2 MissingCell, 3 NotANumber, 4 UnknownLevel, 5 InvalidValue, 6 UndefinedStatistic",
            string.Join(", ", all.Errors.Select(fault => $"{fault.Row} {fault.Error.Id}")));
    }

    [Fact]
    public void A_linear_variance_that_runs_out_gives_no_limits()
    {
        FitOutcome fit = FitOf(Shipped("cars", "dist ~ speed"), Reml, VarianceKind.Linear);
        Fails(ErrorId.NegativeVariance, () => At(fit, Plain, ("speed", -50)));
    }

    [Fact]
    public void Limits_hold_95_percent_at_both_ends_of_a_short_calibration_line()
    {
        Random random = new(5);
        double[] standards = [1, 3, 10, 30, 100];
        Dictionary<string, Array> Readings(double[] x) => new()
        {
            ["x"] = x,
            ["y"] = x.Zip(Normals(random, x.Length), (dose, error) => 5 + dose * (10 + 0.4 * error)).ToArray(),
        };

        List<Prediction> results = [];
        for (int sample = 0; sample < 1000; sample++)
        {
            ModelData line = TableOf(Readings([.. standards, .. standards, .. standards]), "y ~ x");
            results.AddRange(Of(FitOf(line, Reml, VarianceKind.Power), Readings([1, 1, 1, 100, 100, 100])).Results);
        }
        foreach (var end in results.GroupBy(result => result.Row > 3))
        {
            Assert.InRange(end.Average(result => result.IsOutside.Value ? 0.0 : 1.0), 0.94, 0.975);
        }
    }
}
