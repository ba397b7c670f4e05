using HetTest.Core.Analyses.Predictions;

namespace HetTest;

/// <summary>What a fit says of one new row: of its response, or with -SolveFor of a predictor.</summary>
public sealed class RegressionPrediction
{
    private readonly Prediction prediction;

    internal RegressionPrediction(Prediction prediction) => this.prediction = prediction;

    public int Row => prediction.Row;

    public string? Group => prediction.Group;

    public double Predicted => prediction.Band.Center;

    public double Lower => prediction.Band.Lower;

    public double Upper => prediction.Band.Upper;

    public double MeanLower => prediction.Band.MeanLower;

    public double MeanUpper => prediction.Band.MeanUpper;

    /// <summary>Of a new response, on the model's scale.</summary>
    public double StandardDeviation => prediction.Band.Deviation;

    public bool IsExtrapolated => prediction.IsExtrapolated;

    public double? Observed => prediction.Observed;

    public bool? IsOutside => prediction.IsOutside;

    public string? Note => prediction.Note;
}
