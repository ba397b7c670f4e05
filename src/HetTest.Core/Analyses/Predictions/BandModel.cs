using HetTest.Core.Fitting;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;

namespace HetTest.Core.Analyses.Predictions;

/// <summary>A fit's band at any row, on the model's scale: x′β ± t √(x′Vx + σ²(z)/weight).</summary>
/// <param name="residuals">For empirical limits: what takes the place of ∓t for a new observation.</param>
internal sealed class BandModel(FittedModel model, HalfWidths halfWidths, ResidualPair? residuals)
{
    public double CenterAt(NewRow row) => model.Mean.Combine(row.MeanVector()) + row.Offset();

    /// <summary>Far from the data, the limits may not be finite.</summary>
    public Band At(NewRow row)
    {
        double[] x = row.MeanVector();
        double center = model.Mean.Combine(x) + row.Offset();
        double[] z = model.Variance is null ? [] : row.VarianceVector(center);
        (Uncertainty ofMean, Uncertainty ofObservation, double deviation) = model.Forecast(x, z, row.Weight());
        if (double.IsNaN(deviation) && model.Variance is { Function.IsLinear: true }) throw NoVariance(row);

        double meanReach = halfWidths.At(ofMean.Degrees) * ofMean.StandardError;
        double high = residuals?.High ?? halfWidths.At(ofObservation.Degrees);
        double low = residuals?.Low ?? -high;
        double lower = center + low * ofObservation.StandardError;
        double upper = center + high * ofObservation.StandardError;
        return new(center, lower, upper, center - meanReach, center + meanReach, deviation);
    }

    private static HetTestException NoVariance(NewRow row) => new(
        ErrorId.NegativeVariance,
        $"The fit's Linear variance is not positive in row {row.SourceRow(0)}, so there are no limits. " +
        "To predict this far out, fit with -VarianceFunction Exponential or Power.");
}
