namespace HetTest.Core.Analyses.Predictions;

/// <summary>A prediction with the limits of a new observation and those of the mean.</summary>
/// <param name="Deviation">The standard deviation of a new observation, on the model's scale.</param>
internal readonly record struct Band(
    double Center,
    double Lower,
    double Upper,
    double MeanLower,
    double MeanUpper,
    double Deviation)
{
    public bool IsFinite => double.IsFinite(Upper - Lower) && double.IsFinite(MeanUpper - MeanLower);

    /// <param name="rising">A function that keeps the order of its arguments.</param>
    public Band Map(Func<double, double> rising) =>
        new(rising(Center), rising(Lower), rising(Upper), rising(MeanLower), rising(MeanUpper), Deviation);
}

/// <summary>What a fit says of one new row.</summary>
/// <param name="Row">Counted from 1.</param>
internal sealed record Prediction(int Row, string? Group, Band Band, bool IsExtrapolated)
{
    public double? Observed { get; init; }

    /// <summary>Null without a response, and where the band is that of a predictor.</summary>
    public bool? IsOutside { get; init; }

    public string? Note { get; init; }
}

/// <summary>Takes each row's outcome before the next row is read.</summary>
internal interface IPredictionReceiver
{
    /// <param name="carried">The row's carried cells. The array is used again for the next row.</param>
    void Accept(Prediction prediction, KeyValuePair<string, object?>[] carried);

    void Reject(int row, HetTestException error);
}
