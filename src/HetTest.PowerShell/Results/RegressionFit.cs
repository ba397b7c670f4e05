using System.Collections.ObjectModel;
using HetTest.Core.Analyses;
using HetTest.Core.Fitting;
using HetTest.Core.Modelling;

namespace HetTest;

/// <summary>A fitted regression.</summary>
public sealed class RegressionFit
{
    private readonly FitOutcome outcome;

    internal RegressionFit(FitOutcome outcome) => this.outcome = outcome;

    public string Response => outcome.Response;

    public string Estimator => outcome.Options.Estimator.ToString();

    public string Covariance => outcome.Options.Covariance.ToString();

    public string? VarianceFunction => outcome.Function?.Kind.ToString();

    public double? VarianceExponent => outcome.Function is { IsLinear: true } function ? function.Exponent : null;

    public double ConfidenceLevel => outcome.Options.ConfidenceLevel;

    public IReadOnlyList<Coefficient> Coefficients => field ??= Listed(outcome.Coefficients);

    public IReadOnlyList<Coefficient> VarianceCoefficients => field ??= Listed(outcome.VarianceCoefficients);

    public double RSquared => outcome.RSquared;

    public double LogLikelihood => outcome.LogLikelihood;

    public IReadOnlyList<Observation> Observations =>
        field ??= new ResultList<Observation>([.. Enumerable.Range(0, ObservationCount).Select(i => new Observation(outcome, i))], $"{ObservationCount} rows");

    public int ObservationCount => outcome.Rows.Count;

    public int DroppedCount => outcome.Rows.DroppedCount;

    public string? Group => outcome.Rows.Group;

    public string? Note => outcome.Note;

    private ResultList<Coefficient> Listed(CoefficientEstimate[] estimates)
    {
        Coefficient[] list = Array.ConvertAll(estimates, estimate => new Coefficient(estimate, Group));
        return new(list, string.Join("; ", list.AsEnumerable()));
    }

    /// <summary>A list that shows its content, not its type name, in a CSV cell.</summary>
    private sealed class ResultList<T>(T[] items, string summary) : ReadOnlyCollection<T>(items)
    {
        public override string ToString() => summary;
    }
}
