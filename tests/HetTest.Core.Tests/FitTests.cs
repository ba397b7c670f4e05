using HetTest.Core.Analyses;
using HetTest.Core.Calibration;
using HetTest.Core.Fitting;
using HetTest.Core.Modelling;
using HetTest.Core.Modelling.Formulas;
using HetTest.Core.Sampling;
using MathNet.Numerics.LinearAlgebra;

namespace HetTest.Core.Tests;

public class FitTests
{
    private static FitOutcome Fit(ModelData table, Estimator estimator, VarianceFunction function = null) =>
        Unwrap(FitAnalysis.Run(table, function ?? new(), new(estimator, Covariance.Classical), Work()))[0];

    private static HypothesisOutcome Hypothesize(ModelData table, Dictionary<string, double> mean, Dictionary<string, double> variance, VarianceFunction function = null, PValueOptions options = null) =>
        Unwrap(HypothesisAnalysis.Run(table, function ?? new(), new(mean, variance, 0.05, options ?? new()), Work(2)))[0];

    [Fact]
    public void Least_squares_matches_the_certified_values_of_NIST_for_Longley()
    {
        double[] estimates = [-3482258.63459582, 15.0618722713733, -0.358191792925910E-01, -2.02022980381683, -1.03322686717361, -0.511041056535807E-01, 1829.15146461355];
        double[] errors = [890420.383607373, 84.9149257747669, 0.334910077722432E-01, 0.488399681651699, 0.214274163161675, 0.226073200069370, 455.478499142212];
        foreach ((int j, var coefficient) in Fit(Shipped("longley", "y ~ ."), Estimator.LeastSquares).Coefficients.Index())
        {
            Close(1, coefficient.Estimate / estimates[j], 1e-11, coefficient.Term);
            Close(1, coefficient.StandardError / errors[j], 1e-11, coefficient.Term);
        }
    }

    [Theory]
    [InlineData(0, false)]
    [InlineData(0, true)]
    [InlineData(1, false)]
    [InlineData(2, true)]
    [InlineData(-1, false)]
    public void Likelihood_fits_solve_their_equations_and_have_the_inverse_information_as_covariance(double exponent, bool isReml)
    {
        const int N = 120;
        var data = RandomData(new(8), N, 2, delta: 1);
        data["x1"] = ((double[])data["x1"]).Select(value => 100 + 30 * value).ToArray();
        data["y"] = ((double[])data["y"]).Select(value => 1000 * value).ToArray();
        data["w"] = Uniforms(new(9), N).Select(value => 1 + value).ToArray();
        VarianceFunction function = exponent == 0 ? new() : new(VarianceKind.Linear, exponent);
        FitOutcome fit = Fit(TableOf(data, new ModelRequest { Formula = "y ~ x1 + x2", Weight = "w" }), isReml ? Estimator.Reml : Estimator.MaximumLikelihood, function);

        var build = Matrix<double>.Build;
        var x = build.Dense(N, 3, (i, j) => j == 0 ? 1 : (double)data[$"x{j}"].GetValue(i));
        var rho = x * Vector<double>.Build.Dense([.. fit.VarianceCoefficients.Select(c => c.Estimate)]);
        var deviations = rho.MapIndexed((i, r) => Math.Exp(function.LogVariance(r) / 2) / Math.Sqrt((double)data["w"].GetValue(i)));
        var residuals = (Vector<double>.Build.Dense((double[])data["y"]) - x * Vector<double>.Build.Dense([.. fit.Coefficients.Select(c => c.Estimate)])).PointwiseDivide(deviations);
        var (weighted, jacobian) = (build.DiagonalOfDiagonalVector(1 / deviations) * x, build.DiagonalOfDiagonalVector(rho.Map(function.Slope)) * x);
        var meanCovariance = weighted.TransposeThisAndMultiply(weighted).Inverse();
        var m = build.DenseIdentity(N) - (isReml ? weighted * meanCovariance * weighted.Transpose() : build.Dense(N, N));
        var varianceCovariance = 2 * (jacobian.Transpose() * m.PointwisePower(2) * jacobian).Inverse();
        for (int j = 0; j < 3; j++)
        {
            Within(0, weighted.Column(j).Normalize(2) * residuals, 1e-8, "mean score");
            Within(0, jacobian.Column(j).Normalize(2) * (residuals.PointwisePower(2) - m.Diagonal()), 1e-7, "variance score");
            Close(1, fit.Coefficients[j].StandardError / Math.Sqrt(meanCovariance[j, j]), 1e-8);
            Close(1, fit.VarianceCoefficients[j].StandardError / Math.Sqrt(varianceCovariance[j, j]), 1e-8);
        }
        Close(deviations[5], fit.Observations.StandardDeviations[5], 1e-9);
        double deviance = (isReml ? N - 3 : N) * Math.Log(2 * Math.PI) + 2 * deviations.PointwiseLog().Sum() + residuals * residuals - (isReml ? Math.Log(meanCovariance.Determinant()) : 0);
        Close(-deviance / 2, fit.LogLikelihood, 1e-10);
    }

    [Theory]
    [InlineData("Exponential", 1)]
    [InlineData("Power", 1)]
    [InlineData("Linear", 2)]
    public void Testing_all_variance_slopes_is_the_corrected_likelihood_ratio_test(string kind, double exponent)
    {
        VarianceFunction function = new(Enum.Parse<VarianceKind>(kind), exponent);
        ModelData table = TableOf(RandomData(new(6), 80, 3), $"y ~ {Sum(3)} | x1 + x2");
        PValueOptions simulated = new(PValueMethod.MonteCarlo, 199);
        TestOutcome expected = Test(table, new TestPlan(["BartlettLikelihoodRatio"]) { Function = function, PValues = simulated })[0];
        HypothesisOutcome actual = Hypothesize(table, [], new() { ["x1"] = 0, ["x2"] = 0 }, function, simulated);
        Close(expected.Statistic, actual.Statistic, 1e-9);
        Close(expected.BartlettFactor.Value, actual.BartlettFactor, 1e-9);
        Assert.Equal(expected.PValue, actual.PValue);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(2)]
    public void Any_subset_held_at_its_own_estimate_gives_a_ratio_of_zero(double exponent)
    {
        VarianceFunction function = exponent == 0 ? new() : new(VarianceKind.Linear, exponent);
        ModelData table = Shipped("cats", "Hwt ~ Bwt + Sex");
        FitOutcome fit = Fit(table, Estimator.MaximumLikelihood, function);
        static Dictionary<string, double> Subset(CoefficientEstimate[] all, int bits) => all.Where((_, j) => (bits >> j & 1) == 1).ToDictionary(c => c.Term, c => c.Estimate);
        for (int bits = 1; bits < 64; bits++)
        {
            HypothesisOutcome result = Hypothesize(table, Subset(fit.Coefficients, bits), Subset(fit.VarianceCoefficients, bits >> 3), function);
            Within(0, result.UncorrectedStatistic, 1e-8, result.Hypothesis);
            Assert.Equal(int.PopCount(bits), result.DegreesOfFreedom);
        }
    }

    [Fact]
    public void With_constant_variance_a_mean_hypothesis_is_simulated_to_the_exact_t_test()
    {
        ModelData table = TableOf(RandomData(new(2), 12, 2), "y ~ x1 + x2 | 1");
        double exact = Fit(table, Estimator.LeastSquares).Coefficients[1].PValue.Value;
        Within(exact, Hypothesize(table, new() { ["x1"] = 0 }, [], options: new(PValueMethod.MonteCarlo)).PValue, 4 * Math.Sqrt(exact * (1 - exact) / 9999));
    }

    [Theory]
    [InlineData("MonteCarlo")]
    [InlineData("Bootstrap")]
    public void Simulation_from_a_null_that_fixes_the_scale_agrees_with_the_corrected_test_on_normal_data(string method)
    {
        ModelData table = TableOf(RandomData(new(3), 400, 1, delta: 2), "y ~ x1");
        Dictionary<string, double> mean = new() { ["x1"] = 1 }, variance = new() { ["Intercept"] = 0, ["x1"] = 2 };
        double corrected = Hypothesize(table, mean, variance).PValue;
        double simulated = Hypothesize(table, mean, variance, options: new(Enum.Parse<PValueMethod>(method), 1999)).PValue;
        Within(corrected, simulated, 3 * Math.Sqrt(corrected * (1 - corrected) / 1999));
    }
}
