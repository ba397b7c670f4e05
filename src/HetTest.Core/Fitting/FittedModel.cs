using HetTest.Core.Modelling;
using HetTest.Core.Numerics;

namespace HetTest.Core.Fitting;

/// <summary>The fitted variance of a row of weight 1: H(z′γ).</summary>
/// <param name="UsesFittedValues">Whether z is [1, x′β], with the logarithm of x′β for Power.</param>
internal sealed record FittedVariance(VarianceFunction Function, bool UsesFittedValues, Estimates Coefficients)
{
    /// <summary>Bounds on z′γ, so that far from the data the variance neither explodes nor vanishes.</summary>
    public (double Least, double Most)? Range { get; init; }

    public double LogVariance(ReadOnlySpan<double> z)
    {
        double rho = Coefficients.Combine(z);
        return Function.LogVariance(Range is var (least, most) ? Math.Max(least, Math.Min(most, rho)) : rho);
    }
}

/// <summary>An estimated standard deviation, with the degrees of freedom of the t that it belongs to.</summary>
internal readonly record struct Uncertainty(double StandardError, double Degrees);

/// <param name="Deviation">The standard deviation of the new observation itself.</param>
internal readonly record struct Forecast(Uncertainty OfMean, Uncertainty OfObservation, double Deviation);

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

    private int VarianceCount => Variance?.Coefficients.Values.Length ?? 0;

    /// <summary>The standard deviation of one observation; NaN where a Linear variance is not positive.</summary>
    public double Deviation(ReadOnlySpan<double> z, double weight = 1)
    {
        if (Variance is null) return ConstantDeviation!.Value / Math.Sqrt(weight);
        double logVariance = Variance.LogVariance(z);
        return double.IsFinite(logVariance) ? Math.Exp(logVariance / 2) / Math.Sqrt(weight) : double.NaN;
    }

    /// <summary>The uncertainty of x′β as an estimate of the mean: v = x′Vx.</summary>
    public Uncertainty OfMean(ReadOnlySpan<double> x) => OfMean(x, new double[VarianceCount]);

    /// <summary>The uncertainty of x′β as a forecast of one new observation: v = x′Vx + σ²(z)/weight.</summary>
    public Uncertainty OfObservation(ReadOnlySpan<double> x, ReadOnlySpan<double> z, double weight = 1) =>
        Forecast(x, z, weight).OfObservation;

    /// <summary>Both uncertainties at once. It runs for each of millions of rows, and so allocates nothing.</summary>
    public Forecast Forecast(ReadOnlySpan<double> x, ReadOnlySpan<double> z, double weight)
    {
        Span<double> meanGradient = stackalloc double[VarianceCount];
        Span<double> gradient = stackalloc double[VarianceCount];
        Uncertainty ofMean = OfMean(x, meanGradient);
        double deviation = Deviation(z, weight);
        double total = RowMatrix.Length([ofMean.StandardError, deviation]);
        double meanShare = ofMean.StandardError / total * (ofMean.StandardError / total);
        double noiseShare = 1 - meanShare;
        if (ResidualDegrees is null) LogGradient(z, gradient);
        if (Slopes is not null)
        {
            Vectors.Scale(gradient, noiseShare);
            Vectors.AddScaled(gradient, meanShare, meanGradient);
            return new(ofMean, new(total, CovarianceSlopes.Satterthwaite(gradient)), deviation);
        }

        // Both parts come from the same residuals, so their errors are taken to add up in full.
        double noiseDegrees = ResidualDegrees ?? CovarianceSlopes.Satterthwaite(gradient);
        double relativeError = meanShare / Math.Sqrt(MeanDegrees) + noiseShare / Math.Sqrt(noiseDegrees);
        double degrees = noiseDegrees == MeanDegrees ? noiseDegrees : 1 / (relativeError * relativeError);
        return new(ofMean, new(total, degrees), deviation);
    }

    /// <param name="gradient">Receives that of log x′Vx, if there are <see cref="Slopes"/>.</param>
    private Uncertainty OfMean(ReadOnlySpan<double> x, Span<double> gradient)
    {
        Span<double> loadings = stackalloc double[Mean.Values.Length];
        RowMatrix.Combine(x, Mean.Factor, loadings);
        Slopes?.LogGradient(loadings, gradient);
        return new(RowMatrix.Length(loadings), Slopes is null ? MeanDegrees : CovarianceSlopes.Satterthwaite(gradient));
    }

    /// <summary>The gradient of log σ²(z), in the coordinates in which γ has the identity as its covariance.</summary>
    private void LogGradient(ReadOnlySpan<double> z, Span<double> gradient)
    {
        Estimates gamma = Variance!.Coefficients;
        RowMatrix.Combine(z, gamma.Factor, gradient);
        Vectors.Scale(gradient, Variance.Function.Slope(gamma.Combine(z)));
    }
}
