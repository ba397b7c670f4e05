namespace HetTest.Core.Analyses.Predictions;

/// <summary>The ways in which a response fails to point to one stretch of a predictor.</summary>
internal sealed class InversionFaults(string column, int row)
{
    private const int MostValuesNamed = 4;

    private string Column => Wording.Quote(column);

    public HetTestException NeverMet() => Fault(
        "has no solution: the fitted curve never reaches its response. Check the reading, or fit a wider range.");

    public HetTestException Several(IEnumerable<double> roots) => Fault(
        $"has several solutions: the fitted curve meets its response where {Column} is " +
        $"{Wording.List(roots, Wording.Number, MostValuesNamed)}. Fit a range in which it only rises or only falls.");

    public HetTestException NoVariance(double estimate) => Fault(
        $"has no solution with limits: the fitted curve meets its response where {Column} is " +
        $"{Wording.Number(estimate)}, but the fit's variance or weight is undefined there. " +
        "Report it as beyond the fitted range, or fit with -VarianceFunction Exponential and no logarithm after '|'.");

    public HetTestException Unbounded(double estimate) => Fault(
        $"has unbounded limits: {Column} is estimated as {Wording.Number(estimate)}, but the curve is too flat for " +
        "its noise to rule out values far from that. Fit more rows or a wider range, or lower -ConfidenceLevel.");

    public HetTestException InPieces(double lower, double upper, double elsewhere) => Fault(
        $"has several ranges of solutions: {Column} may lie from {Wording.Number(lower)} to {Wording.Number(upper)}, " +
        $"or near {Wording.Number(elsewhere)}. Fit a narrower range, or lower -ConfidenceLevel.");

    public HetTestException OffCenter() => Fault(
        "has no solution within its own limits, since the empirical ones lie to one side of the curve. " +
        "Raise -ConfidenceLevel, or use -Interval Normal.");

    public Notice EndsAt(double edge) => new Notice(
        $"The limits stop at {Wording.Number(edge)}, where the model ends: {Column} cannot be told from that.");

    private HetTestException Fault(string finding) => new(ErrorId.NoSolution, $"Row {row} {finding}");
}
