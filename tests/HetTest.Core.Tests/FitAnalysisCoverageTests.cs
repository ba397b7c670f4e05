using HetTest.Core.Analyses;
using HetTest.Core.Fitting;
using HetTest.Core.Modelling;
using HetTest.Core.Modelling.Formulas;

namespace HetTest.Core.Tests;

/// <summary>A small version of validation/Measure-Inference.ps1. No response here depends on a predictor.</summary>
public class FitAnalysisCoverageTests
{
    private const int Samples = 600;

    private static readonly FitOptions Robust = new(Estimator.LeastSquares, Covariance.HC3);

    [Fact]
    public void Satterthwaite_mends_the_intervals_of_REML_for_a_small_noisy_category()
    {
        ModelData table = Simulate(34, row => row < 4 ? 1 : 0, random =>
            Normals(random, 34).Select((error, row) => row < 4 ? 4 * error : error));
        FitOptions reml = new(Estimator.Reml, Covariance.Classical);
        Assert.InRange(Coverage(table, reml), 0.92, 0.97);
        Assert.InRange(Coverage(table, reml with { DegreesMethod = DegreesMethod.Residual }), 0.8, 0.9);
    }

    [Fact]
    public void CR2_covers_with_six_clusters_where_CR1_does_not()
    {
        static IEnumerable<double> Errors(Random random) =>
            Normals(random, 6).SelectMany(shared => Normals(random, 5).Select(own => own + shared));
        ModelData table = Simulate(30, row => row / 5, Errors, new() { Cluster = "x" });
        Assert.InRange(Coverage(table, Robust with { Covariance = Covariance.CR2 }), 0.93, 0.98);
        Assert.InRange(Coverage(table, Robust with { Covariance = Covariance.CR1 }), 0.8, 0.92);
    }

    [Fact]
    public void Newey_West_mends_most_of_what_serial_correlation_takes_from_a_trend()
    {
        static IEnumerable<double> Errors(Random random)
        {
            double[] errors = Normals(random, 120);
            for (int t = 1; t < errors.Length; t++) errors[t] += 0.8 * errors[t - 1];
            return errors.Skip(20);
        }
        ModelData table = Simulate(100, row => row, Errors);
        Assert.InRange(Coverage(table, Robust with { Covariance = Covariance.NeweyWest }), 0.84, 0.92);
        Assert.InRange(Coverage(table, Robust), 0.4, 0.6);
    }

    [Fact]
    public void False_alarms_from_a_wrong_variance_model_come_with_a_warning()
    {
        ModelData table = Simulate(60, row => row, random =>
            Normals(random, 60).Select((error, row) => error * (6 + Math.Abs(row - 29.5))));
        HypothesisOutcome[] alarms = FalseAlarms(table, wald: null);
        Assert.InRange(alarms.Length, 0.08 * Samples, Samples);
        Assert.InRange(alarms.Count(alarm => !alarm.Warnings.OfType<VarianceModelWarning>().Any()), 0, 0.06 * Samples);
    }

    [Fact]
    public void False_alarms_of_a_Wald_test_on_many_small_levels_come_with_a_warning()
    {
        ModelData table = Simulate(32, row => row % 8, random => Normals(random, 32), new() { Categorical = ["x"] });
        HypothesisOutcome[] alarms = FalseAlarms(table, Robust);
        Assert.InRange(alarms.Length, 0.1 * Samples, Samples);
        Assert.InRange(alarms.Count(alarm => !alarm.Warnings.OfType<SmallSampleWarning>().Any()), 0, 0.06 * Samples);
    }

    private static ModelData Simulate(
        int rows,
        Func<int, double> predictor,
        Func<Random, IEnumerable<double>> errors,
        ModelRequest? request = null)
    {
        Random random = new(2026);
        IEnumerable<int> all = Enumerable.Range(0, rows * Samples);
        Dictionary<string, Array> data = new()
        {
            ["sample"] = all.Select(row => $"s{row / rows}").ToArray(),
            ["x"] = all.Select(row => predictor(row % rows)).ToArray(),
            ["y"] = Enumerable.Range(0, Samples).SelectMany(_ => errors(random)).ToArray(),
        };
        return TableOf(data, (request ?? new()) with { Formula = "y ~ x", GroupBy = ["sample"] });
    }

    private static double Coverage(ModelData table, FitOptions options) => FitAnalysis
        .Run(table, new(), options, Work())
        .Select(group => group.Results.Single().Coefficients[1])
        .Average(slope => slope.Lower <= 0 && 0 <= slope.Upper ? 1 : 0);

    private static HypothesisOutcome[] FalseAlarms(ModelData table, FitOptions? wald)
    {
        Dictionary<string, double> none = [];
        Hypothesis hypothesis = new(none, none, 0.05, new()) { Terms = ["x"], Wald = wald };
        var results = HypothesisAnalysis.Run(table, new(), hypothesis, Work()).Select(group => group.Results.Single());
        return [.. results.Where(result => result.PValue <= 0.05)];
    }
}
