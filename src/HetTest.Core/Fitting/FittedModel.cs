using HetTest.Core.Modelling;
using HetTest.Core.Numerics;

namespace HetTest.Core.Fitting;

/// <summary>The fitted variance of a row of weight 1: H(z′γ).</summary>
/// <param name="UsesFittedValues">Whether z is [1, x′β], with the logarithm of x′β for Power.</param>
internal sealed record FittedVariance(VarianceFunction Function, bool UsesFittedValues, Estimates Coefficients);

/// <summary>An estimated standard deviation, with the degrees of freedom of the t that it belongs to.</summary>
internal readonly record struct Uncertainty(double StandardError, double Degrees);

/// <summary>
/// All that a fit has found, without its rows. Below, x is a row of the mean's columns and z a row of the variance's,
/// each with its constant, in the order of the coefficients. Under constant variance z is not read.
/// </summary>
internal sealed record FittedModel
{
    public required ModelSpecification Specification { get; init; }

    public required Estimates Mean { get; init; }

    /// <summary>Null where the variance is taken to be constant.</summary>
    public required FittedVariance? Variance { get; init; }

    /// <summary>The standard deviation of a row of weight 1; null where <see cref="Variance"/> gives it.</summary>
    public required double? ConstantDeviation { get; init; }

    /// <summary>The degrees of freedom of any x′Vx, unless <see cref="Slopes"/> gives Satterthwaite's.</summary>
    public required double MeanDegrees { get; init; }

    /// <summary>How V moves with γ. Only Satterthwaite's degrees of freedom for a classical V need it.</summary>
    public required CovarianceSlopes? Slopes { get; init; }

    /// <summary>The degrees of freedom of a row's variance; null for Satterthwaite's.</summary>
    public required double? ResidualDegrees { get; init; }

    /// <summary>The standard deviation of one observation; NaN where a Linear variance is not positive.</summary>
    public double Deviation(ReadOnlySpan<double> z, double weight = 1)
    {
        if (Variance is null) return ConstantDeviation!.Value / Math.Sqrt(weight);
        double logVariance = Variance.Function.LogVariance(Variance.Coefficients.Combine(z));
        return double.IsFinite(logVariance) ? Math.Exp(logVariance / 2) / Math.Sqrt(weight) : double.NaN;
    }

    /// <summary>The uncertainty of x′β as an estimate of the mean: v = x′Vx.</summary>
    public Uncertainty OfMean(ReadOnlySpan<double> x)
    {
        double[] loadings = Mean.Loadings(x);
        return new(RowMatrix.Length(loadings), Slopes?.Degrees(loadings) ?? MeanDegrees);
    }

    /// <summary>The uncertainty of x′β as a forecast of one new observation: v = x′Vx + σ²(z)/weight.</summary>
    public Uncertainty OfObservation(ReadOnlySpan<double> x, ReadOnlySpan<double> z, double weight = 1)
    {
        double[] loadings = Mean.Loadings(x);
        double ofMean = RowMatrix.Length(loadings);
        double total = RowMatrix.Length([ofMean, Deviation(z, weight)]);
        double meanShare = ofMean / total * (ofMean / total);
        double noiseShare = 1 - meanShare;
        if (Slopes is not null)
        {
            double[][] gradients = [Slopes.LogGradient(loadings), LogGradient(z)];
            return new(total, CovarianceSlopes.Satterthwaite(RowMatrix.Combine([meanShare, noiseShare], gradients)));
        }

        // Both parts come from the same residuals, so their errors are taken to add up in full.
        double noiseDegrees = ResidualDegrees ?? CovarianceSlopes.Satterthwaite(LogGradient(z));
        double relativeError = meanShare / Math.Sqrt(MeanDegrees) + noiseShare / Math.Sqrt(noiseDegrees);
        return new(total, noiseDegrees == MeanDegrees ? noiseDegrees : 1 / (relativeError * relativeError));
    }

    /// <summary>The gradient of log σ²(z), in the coordinates in which γ has the identity as its covariance.</summary>
    private double[] LogGradient(ReadOnlySpan<double> z)
    {
        Estimates gamma = Variance!.Coefficients;
        double[] gradient = gamma.Loadings(z);
        Vectors.Scale(gradient, Variance.Function.Slope(gamma.Combine(z)));
        return gradient;
    }
}
