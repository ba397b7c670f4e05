using HetTest.Core.Analyses;
using HetTest.Core.Diagnostics;
using HetTest.Core.Fitting;
using HetTest.Core.Modelling;
using HetTest.Core.Modelling.Formulas;

namespace HetTest;

/// <summary>A fitted regression.</summary>
public class RegressionFit
{
    private readonly FitOutcome outcome;

    internal RegressionFit(FitOutcome outcome) => this.outcome = outcome;

    public string Response => outcome.Response;

    public string Formula => outcome.Rows.Formula;

    /// <summary>The levels that the others are measured from, such as "Line=A, Shift=Day"; null if none.</summary>
    public string? Baselines => outcome.Model.Specification.Baselines is { Count: > 0 } baselines
        ? string.Join(", ", baselines.Select(baseline => $"{baseline.Column}={baseline.Level}"))
        : null;

    public string Estimator => outcome.Options.Estimator.ToString();

    public string Covariance => outcome.Options.Covariance.ToString();

    public int? ClusterCount => outcome.ClusterCount;

    public int? Lag => outcome.Lag;

    public string? VarianceFunction => outcome.Function?.Kind.ToString();

    public double? VarianceExponent => outcome.Function is { IsLinear: true } function ? function.Exponent : null;

    public double ConfidenceLevel => outcome.Options.ConfidenceLevel;

    public IReadOnlyList<Coefficient> Coefficients => field ??= Listed(outcome.Coefficients);

    public IReadOnlyList<Coefficient> VarianceCoefficients => field ??= Listed(outcome.VarianceCoefficients);

    /// <summary>Of the mean coefficients: an array of rows.</summary>
    public double[][] CovarianceMatrix => field ??= outcome.Model.Mean.CovarianceMatrix();

    public double RSquared => outcome.RSquared;

    public double LogLikelihood => outcome.LogLikelihood;

    public IReadOnlyList<Observation> Observations => field ??= new ResultList<Observation>(
        [.. Enumerable.Range(0, outcome.Observations.Fitted.Length).Select(i => new Observation(outcome, i))],
        $"{ObservationCount} rows");

    public int ObservationCount => outcome.Rows.Count;

    public int DroppedCount => outcome.Rows.DroppedCount;

    public string? Caveats => outcome.Caveats.Count == 0 ? null : string.Join(",", outcome.Caveats);

    public string? OutlierRows => Outliers.List(outcome.OutlierRows);

    public string? Group => outcome.Rows.Group;

    public string? Note => outcome.Note;

    internal FitOutcome Outcome => outcome;

    internal static RegressionFit Of(FitOutcome fit) =>
        fit.Search is null ? new RegressionFit(fit) : new FoundModel(fit);

    private ResultList<Coefficient> Listed(CoefficientEstimate[] estimates)
    {
        Coefficient[] list = Array.ConvertAll(estimates, estimate => new Coefficient(estimate, Group));
        return new(list, string.Join("; ", list.AsEnumerable()));
    }
}
