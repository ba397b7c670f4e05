using HetTest.Core.Analyses;
using HetTest.Core.Fitting;
using HetTest.Core.Fitting.Robust;
using HetTest.Core.Modelling;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using static HetTest.Core.Tests.Predictions;

namespace HetTest.Core.Tests;

public class RobustFitTests
{
    private static readonly FitOptions Robust = new(Estimator.Robust, Covariance.Classical);

    [Fact]
    public void On_many_rows_its_slopes_are_those_of_Students_likelihood()
    {
        Dictionary<string, Array> data = RandomData(new(1), 3000, 1, delta: 2);
        (double[] x, double[] y) = ((double[])data["x1"], (double[])data["y"]);
        double Deviance(double a, double b, double c, double d) =>
            -2 * x.Zip(y, (u, v) => StudentT.PDFLn(a + b * u, Math.Exp((c + d * u) / 2), 7, v)).Sum();
        var best = FindMinimum.OfFunction(Deviance, 1, 1, -0.2, 2, maxIterations: 5000);

        FitOutcome fit = FitOf(TableOf(data, "y ~ x1"), Robust);
        Within(best.Item1, fit.Coefficients[0].Estimate, 0.001);
        Within(best.Item2, fit.Coefficients[1].Estimate, 0.001);
        Within(best.Item4, fit.VarianceCoefficients[1].Estimate, fit.VarianceCoefficients[1].StandardError / 3);
        Within(-Deviance(best.Item1, best.Item2, best.Item3, best.Item4) / 2, fit.LogLikelihood, 3);
    }

    [Fact]
    public void Normal_errors_have_the_scale_that_is_assumed()
    {
        const double Scale = StudentErrors.NormalScale;
        double Score(double q) => StudentErrors.Ordinariness(q) * StudentErrors.Excess(q);
        Within(0, Integrate.GaussKronrod(e => Normal.PDF(0, 1, e) * Score(e * e / (Scale * Scale)), -9, 9), 1e-4);
    }

    [Theory]
    [InlineData("y", 300)]
    [InlineData("y", -1e15)]
    [InlineData("y", 9.97e36)]
    [InlineData("x1", 50)]
    [InlineData("x1", 9999999)]
    public void A_typo_moves_neither_the_mean_nor_the_variance(string column, double typo)
    {
        Dictionary<string, Array> data = RandomData(new(2), 80, 1, delta: 2);
        data["y"] = ((double[])data["y"]).Zip((double[])data["x1"], (y, x) => y + 10 * x).ToArray();
        var others = data.ToDictionary(each => each.Key, Array (each) => ((double[])each.Value)[1..]);
        FitOutcome clean = FitOf(TableOf(others, "y ~ x1"), Robust);
        ((double[])data[column])[0] = typo;
        FitOutcome fit = FitOf(TableOf(data, "y ~ x1"), Robust);

        Assert.Equal([1], fit.OutlierRows);
        foreach (var (wanted, found) in All(clean).Zip(All(fit)))
        {
            Within(wanted.Estimate, found.Estimate, 0.02 * wanted.StandardError, found.Term);
            Close(wanted.StandardError, found.StandardError, 0.02, found.Term);
        }
    }

    [Theory]
    [InlineData("Classical", 1000)]
    [InlineData("Classical", 3)]
    [InlineData("HC3", 1000)]
    public void Its_intervals_cover(string covariance, double degrees)
    {
        const int Samples = 1000;
        Random random = new(3);
        int[] covered = new int[2];
        FitOptions options = Robust with { Covariance = Enum.Parse<Covariance>(covariance) };
        double Error() => StudentT.Sample(random, 0, 1, degrees);
        for (int sample = 0; sample < Samples; sample++)
        {
            double[] x = Uniforms(random, 60);
            double[] y = Array.ConvertAll(x, u => 2 * u + Math.Exp(u) * Error());
            FitOutcome fit = FitOf(TableOf(new() { ["x"] = x, ["y"] = y }, "y ~ x"), options);
            if (fit.Coefficients[1] is { Lower: < 2, Upper: > 2 }) covered[0]++;
            if (fit.VarianceCoefficients[1] is { Lower: < 2, Upper: > 2 }) covered[1]++;
        }
        Assert.All(covered, count => Assert.InRange(count, 925, 975));
    }

    [Theory]
    [InlineData("Exponential", false)]
    [InlineData("Power", false)]
    [InlineData("Linear", false)]
    [InlineData("Exponential", true)]
    [InlineData("Power", true)]
    public void With_normal_errors_it_predicts_as_REML_does(string kind, bool usesFittedValues)
    {
        Random random = new(4);
        double[] x = [.. Uniforms(random, 4000).Select(u => 1e3 * (1 + 4 * u))];
        double[] w = [.. Uniforms(random, 4000).Select(u => 1 + 3 * u)];
        double[] y = [.. Normals(random, 4000).Select((e, i) => 1e-4 * (3 * x[i] + e * Math.Sqrt(20 * x[i] / w[i])))];
        ModelRequest request = new() { Formula = "y ~ x + offset(x / 1e4)", Weight = "w" };
        ModelData table = TableOf(new() { ["x"] = x, ["y"] = y, ["w"] = w }, request);
        var Limits = (FitOptions options) => At(
            FitOf(table, options with { UsesFittedValues = usesFittedValues }, Enum.Parse<VarianceKind>(kind)),
            null,
            ("x", 4000.0),
            ("w", 2.0)).Band;

        var (wanted, found) = (Limits(Reml), Limits(Robust));
        Within(wanted.Center, found.Center, 0.03 * wanted.Deviation);
        Close(wanted.Deviation, found.Deviation, 0.02);
        Close(wanted.Upper - wanted.Lower, found.Upper - found.Lower, 0.03);
    }

    [Fact]
    public void On_many_rows_the_shared_basis_gives_what_the_columns_do()
    {
        Dictionary<string, Array> data = RandomData(new(5), 300_001, 2, delta: 1);
        FitOutcome shared = FitOf(TableOf(data, "y ~ x1 + x2"), Robust);
        FitOutcome copied = FitOf(TableOf(data, new ModelRequest { Formula = "y ~ x1 + x2", OrderBy = "x2" }), Robust);
        foreach (var (wanted, found) in All(copied).Zip(All(shared)))
        {
            Close(wanted.Estimate, found.Estimate, 1e-7, found.Term);
            Close(wanted.StandardError, found.StandardError, 1e-7, found.Term);
        }
    }

    [Fact]
    public void Ties_do_not_pass_for_a_variance_of_zero()
    {
        Dictionary<string, Array> data = new()
        {
            ["g"] = Enumerable.Range(0, 40).Select(i => i < 20 ? "a" : "b").ToArray(),
            ["y"] = Enumerable.Range(0, 40).Select(i => i < 20 ? 5.0 : i % 7).ToArray(),
        };
        Close(Math.Sqrt(1.0 / 12), FitOf(TableOf(data, "y ~ g"), Robust).Observations.StandardDeviations[0], 0.15);
    }

    [Fact]
    public void A_power_of_its_fitted_values_needs_no_positive_ones_from_least_squares()
    {
        Dictionary<string, Array> data = RandomData(new(1), 100, 1);
        double[] y = [.. ((double[])data["x1"]).Zip((double[])data["y"], (x, e) => (1 + x) * (1 + e / 20))];
        y[Array.IndexOf(data["x1"], ((double[])data["x1"]).Max())] = 1e4;
        data["y"] = y;
        FitOptions options = Robust with { UsesFittedValues = true };
        FitOutcome fit = Unwrap(FitAnalysis.Run(TableOf(data, "y ~ x1"), new(VarianceKind.Power), options, Work()))[0];
        Assert.InRange(fit.Coefficients[1].Estimate, 1, 1.3);
    }

    private static IEnumerable<CoefficientEstimate> All(FitOutcome fit) =>
        [.. fit.Coefficients, .. fit.VarianceCoefficients];
}
