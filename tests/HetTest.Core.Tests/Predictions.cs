using HetTest.Core.Analyses;
using HetTest.Core.Analyses.Predictions;
using HetTest.Core.Fitting;
using HetTest.Core.Modelling;

namespace HetTest.Core.Tests;

/// <summary>All that a call gives for some new rows.</summary>
internal sealed class Predictions : IPredictionReceiver
{
    public static readonly FitOptions Classical = new(Estimator.LeastSquares, Covariance.Classical);
    public static readonly FitOptions Reml = new(Estimator.Reml, Covariance.Classical);

    public List<Prediction> Results { get; } = [];

    public List<(int Row, HetTestException Error)> Errors { get; } = [];

    public static FitOutcome FitOf(ModelData data, FitOptions options, VarianceKind kind = VarianceKind.Exponential) =>
        FitAnalysis.Fit(new Design(data.Frames[0], new(kind), spareRows: 1), options, Work());

    public static Predictions Of(FitOutcome fit, Dictionary<string, Array> rows, PredictionOptions options = null)
    {
        options ??= new();
        Predictions predictions = new();
        ColumnSource source = new(rows);
        source.Open(new PredictionStream(new([fit], options), options, predictions));
        source.ReadToEnd(new(), Work());
        return predictions;
    }

    /// <summary>The result for one row, whose error is thrown.</summary>
    public static Prediction At(FitOutcome fit, PredictionOptions options, params (string Name, object Cell)[] row)
    {
        Predictions all = Of(fit, row.ToDictionary(cell => cell.Name, Array (cell) => new[] { cell.Cell }), options);
        return all.Errors is [var fault] ? throw fault.Error : Assert.Single(all.Results);
    }

    void IPredictionReceiver.Accept(Prediction prediction, KeyValuePair<string, object>[] carried) =>
        Results.Add(prediction);

    void IPredictionReceiver.Reject(int row, HetTestException error) => Errors.Add((row, error));
}
