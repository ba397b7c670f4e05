using HetTest.Core.Analyses;
using HetTest.Core.Methods;
using HetTest.Core.Sampling;

namespace HetTest;

/// <summary>How often one test rejected at one level.</summary>
public class RejectionRate
{
    private readonly RateOutcome outcome;

    internal RejectionRate(RateOutcome outcome) => this.outcome = outcome;

    public string Method => outcome.Method;

    public double Alpha => outcome.Alpha;

    public double Rate => outcome.Rate;

    public double StandardError => outcome.StandardError;

    public string PValueMethod => outcome.Simulation.Method.ToString();

    public int Replicates => outcome.Simulation.Replicates;

    public int FailedCount => outcome.Simulation.FailedCount;

    public int Seed => outcome.Simulation.Seed;

    public int ObservationCount => outcome.Rows.Count;

    public int DroppedCount => outcome.Rows.DroppedCount;

    public string? Group => outcome.Rows.Group;

    public string Formula => outcome.Rows.Formula;

    public string Scenario => outcome.Scenario;

    public string ErrorDistribution => outcome.ErrorShape.ToString();

    public double SpreadRatio => outcome.SpreadRatio;
}

/// <summary>
/// A rate from -SpreadRatio or -RowCount. Other rates must not gain Delta, which scripts add to them with Add-Member.
/// </summary>
public sealed class PowerRate : RejectionRate
{
    private readonly RateOutcome outcome;

    internal PowerRate(RateOutcome outcome)
        : base(outcome) => this.outcome = outcome;

    /// <summary>As -Delta takes it: a number, or one for each variance predictor.</summary>
    public object? Delta => outcome.Delta.Count switch
    {
        0 => null,
        1 => outcome.Delta[0],
        _ => ResultList.Of([.. outcome.Delta]),
    };

    public int RowCount => outcome.Rows.Count;

    public int? FewestRows => PowerTable.FewestRows(outcome.Table, outcome.AskedRatio);

    internal IEnumerable<string> TableLines => PowerTable.Lines(outcome.Table);
}
