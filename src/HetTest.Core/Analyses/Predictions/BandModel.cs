using HetTest.Core.Fitting;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;

namespace HetTest.Core.Analyses.Predictions;

/// <summary>A fit's band at any row, on the model's scale: x′β ± t √(x′Vx + σ²(z)/weight).</summary>
/// <param name="residuals">For empirical limits: what takes the place of ∓t for a new observation.</param>
internal sealed class BandModel(FittedModel model, HalfWidths halfWidths, ResidualPair? residuals)
{
    /// <inheritdoc cref="RobustLimits.Ceiling"/>
    public double? Ceiling { get; init; }

    /// <summary>Whether a search chose the square root, whose limits must not close where it falls below 0.</summary>
    public bool IsRoot { get; init; }

    public double CenterAt(NewRow row) => model.Mean.Combine(row.MeanVector()) + row.Offset();

    /// <summary>Far from the data, the limits may not be finite.</summary>
    public Band At(NewRow row)
    {
        double[] x = row.MeanVector();
        double center = model.Mean.Combine(x) + row.Offset();
        double[] z = model.Variance is null ? [] : row.VarianceVector(FittedForVariance(center));
        (Uncertainty ofMean, Uncertainty ofObservation, double deviation) = model.Forecast(x, z, row.Weight());
        if (double.IsNaN(deviation) && model.Variance is { Function.IsLinear: true }) throw NoVariance(row);

        double meanReach = halfWidths.At(ofMean.Degrees) * ofMean.StandardError;
        double high = residuals?.High ?? halfWidths.At(ofObservation.Degrees);
        double low = residuals?.Low ?? -high;
        double lower = center + low * ofObservation.StandardError;
        double upper = center + high * ofObservation.StandardError;
        if (IsRoot) upper = Math.Max(upper, high * deviation);
        double meanUpper = Curbed(center + meanReach, center);
        return new(center, lower, Curbed(upper, center), center - meanReach, meanUpper, deviation);
    }

    /// <summary>Beyond the knee it rises only slowly. A limit within twice the prediction is never absurd.</summary>
    private double Curbed(double upper, double center)
    {
        const double Give = 0.3;
        double knee = Math.Max(Ceiling ?? double.PositiveInfinity, center + Math.Log(2));
        return upper > knee ? knee + Give * Math.Log(1 + (upper - knee) / Give) : upper;
    }

    /// <summary>A variance that is held within bounds needs no logarithm of a mean that is not positive.</summary>
    private double FittedForVariance(double center) =>
        model.Variance is { Range: not null, Function.Kind: VarianceKind.Power } ? Math.Max(center, 1e-300) : center;

    private static HetTestException NoVariance(NewRow row) => new(
        ErrorId.NegativeVariance,
        $"The fit's Linear variance is not positive in row {row.SourceRow(0)}, so there are no limits. " +
        "To predict this far out, fit with -VarianceFunction Exponential or Power.");
}
