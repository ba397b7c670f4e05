using HetTest.Core.Analyses;
using HetTest.Core.Fitting;
using HetTest.Core.Modelling;
using HetTest.Core.Modelling.Formulas;
using MathNet.Numerics.LinearAlgebra;

namespace HetTest.Core.Tests;

public class FitAnalysisTests
{
    private const int N = 120;

    [Fact]
    public void Least_squares_matches_the_certified_values_of_NIST_for_Longley()
    {
        (double Estimate, double Error)[] certified =
        [
            (-3482258.63459582, 890420.383607373),
            (15.0618722713733, 84.9149257747669),
            (-0.358191792925910E-01, 0.334910077722432E-01),
            (-2.02022980381683, 0.488399681651699),
            (-1.03322686717361, 0.214274163161675),
            (-0.511041056535807E-01, 0.226073200069370),
            (1829.15146461355, 455.478499142212),
        ];
        FitOutcome fit = Fit(Shipped("longley", "y ~ ."), Estimator.LeastSquares);
        foreach ((int j, CoefficientEstimate coefficient) in fit.Coefficients.Index())
        {
            Close(certified[j].Estimate, coefficient.Estimate, 1e-11, coefficient.Term);
            Close(certified[j].Error, coefficient.StandardError, 1e-11, coefficient.Term);
        }
    }

    [Theory]
    [InlineData(0, false, "x1 + x2")]
    [InlineData(0, true, "x1 + x2")]
    [InlineData(1, false, "x1 + x2")]
    [InlineData(2, true, "x1 + x2")]
    [InlineData(-1, false, "x1 + x2")]
    [InlineData(0, true, "x1 + level")]
    [InlineData(0, true, "x1 * level | x2")]
    public void Likelihood_fits_agree_with_their_dense_formulas(double exponent, bool isReml, string terms)
    {
        VarianceFunction function = EngineSupport.FunctionOf(exponent);
        ModelData table = WeightedData(terms, origin: 100);
        FitOutcome fit = Fit(table, isReml ? Estimator.Reml : Estimator.MaximumLikelihood, function);
        DenseFit dense = new(DesignOf(table, function), fit, isReml);

        Within(0, dense.MeanScore(), 1e-8, "mean score");
        Within(0, dense.VarianceScore(), 1e-7, "variance score");
        Within(0, Distance(dense.MeanCovariance, fit.Model.Mean), 1e-8, "V");
        Within(0, Distance(dense.VarianceCovariance, fit.Model.Variance.Coefficients), 1e-8, "A");
        Close(dense.Deviations[5], fit.Observations.StandardDeviations[5], 1e-9);
        Close(dense.LogLikelihood(), fit.LogLikelihood, 1e-10);
        Close(dense.RSquared(), fit.RSquared, 1e-10);
    }

    [Theory]
    [InlineData(0, "x1 + x2")]
    [InlineData(2, "x1 + x2")]
    [InlineData(0, "x1 + level")]
    [InlineData(0, "x1 * level | x2")]
    public void Satterthwaite_agrees_with_numerical_derivatives(double exponent, string terms)
    {
        VarianceFunction function = EngineSupport.FunctionOf(exponent);
        ModelData table = WeightedData(terms, origin: 100);
        FitOutcome fit = Fit(table, Estimator.Reml, function);
        DenseFit dense = new(DesignOf(table, function), fit, isReml: true);

        double[] slope = [.. fit.Coefficients.Select((_, j) => j == 1 ? 1.0 : 0)];
        Close(dense.Degrees(slope), fit.Coefficients[1].Degrees, 1e-5, "a coefficient");
        double[] x = dense.X.Row(7).ToArray();
        double[] z = dense.Z.Row(7).ToArray();
        Close(dense.Degrees(x), fit.Model.OfMean(x).Degrees, 1e-5, "a mean");
        Close(dense.Degrees(x, z, weight: 3), fit.Model.OfObservation(x, z, 3).Degrees, 1e-5, "a new row");
    }

    [Theory]
    [InlineData("LeastSquares", "HC3")]
    [InlineData("Reml", "Classical")]
    public void A_predictor_far_from_zero_costs_the_limits_of_a_new_row_few_digits(string estimator, string covariance)
    {
        Uncertainty At(double origin)
        {
            FitOptions options = new(Enum.Parse<Estimator>(estimator), Enum.Parse<Covariance>(covariance));
            FittedModel model = FitAnalysis.Fit(DesignOf(WeightedData("x1", origin)), options, Work()).Model;
            double[] row = [1, origin + 10];
            return model.OfObservation(row, row, weight: 100);
        }
        Close(At(0).StandardError, At(1e8).StandardError, 1e-6);
        Close(At(0).Degrees, At(1e8).Degrees, 1e-6);
    }

    [Theory]
    [InlineData("Exponential")]
    [InlineData("Power")]
    public void A_fit_on_the_fitted_values_is_the_fit_on_a_column_of_its_own_fitted_values(string kind)
    {
        VarianceFunction function = new(Enum.Parse<VarianceKind>(kind));
        var data = RandomData(new(5), N, 2, delta: 2);
        data["y"] = Array.ConvertAll((double[])data["y"], value => value + 3);
        FitOutcome settled = FitOnFittedValues(TableOf(data, "y ~ x1 + x2"), function);
        data["mean"] = settled.Observations.Fitted;
        FitOutcome held = Fit(TableOf(data, "y ~ x1 + x2 | mean"), Estimator.Reml, function);
        Close(held.Coefficients[2].Estimate, settled.Coefficients[2].Estimate, 1e-7);
        Close(held.VarianceCoefficients[1].Estimate, settled.VarianceCoefficients[1].Estimate, 1e-7);
    }

    [Fact]
    public void Power_on_the_fitted_values_survives_a_start_below_zero()
    {
        double[] x = [1, 1, 1, 3, 3, 3, 9, 9, 9, 27, 27, 27, 81, 81, 81];
        double[] y = [0.9, 1.0, 1.1, 2.8, 3.1, 3.3, 8.1, 9.2, 9.9, 22, 25, 27, 84, 96, 101];
        ModelData table = TableOf(new() { ["x"] = x, ["y"] = y }, "y ~ x");
        Assert.True(Fit(table, Estimator.LeastSquares).Observations.Fitted[0] < 0);
        Within(1, FitOnFittedValues(table, new(VarianceKind.Power)).Observations.Fitted[0], 0.05);
    }

    internal static FitOutcome Fit(ModelData table, Estimator estimator, VarianceFunction? function = null) =>
        Unwrap(FitAnalysis.Run(table, function ?? new(), new(estimator, Covariance.Classical), Work()))[0];

    private static FitOutcome FitOnFittedValues(ModelData table, VarianceFunction function)
    {
        FitOptions options = new(Estimator.Reml, Covariance.Classical) { UsesFittedValues = true };
        return FitAnalysis.Fit(DesignOf(table, function), options, Work());
    }

    /// <summary>With enough levels for the basis that keeps its zeros.</summary>
    private static ModelData WeightedData(string terms, double origin)
    {
        var data = RandomData(new(8), N, 2, delta: 1);
        data["x1"] = Array.ConvertAll((double[])data["x1"], value => origin + 30 * value);
        data["y"] = Array.ConvertAll((double[])data["y"], value => 1000 * value);
        data["w"] = Array.ConvertAll(Uniforms(new(9), N), value => 1 + value);
        data["level"] = Enumerable.Range(0, N).Select(row => $"L{row % 17}").ToArray();
        return TableOf(data, new ModelRequest { Formula = $"y ~ {terms}", Weight = "w" });
    }

    /// <summary>The largest difference of two covariances, on the scale of correlations.</summary>
    private static double Distance(Matrix<double> expected, Estimates actual)
    {
        var difference = expected - Matrix<double>.Build.DenseOfRowArrays(actual.CovarianceMatrix());
        var scaled = difference.MapIndexed((i, j, cell) => cell / Math.Sqrt(expected[i, i] * expected[j, j]));
        return scaled.Enumerate().Max(Math.Abs);
    }
}
