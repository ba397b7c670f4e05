using HetTest.Core.Analyses;
using HetTest.Core.Diagnostics;
using HetTest.Core.Methods;
using HetTest.Core.Modelling.Formulas;
using HetTest.Core.Sampling;

namespace HetTest;

/// <summary>One test of constant variance. It is flat, so that it survives CSV, JSON and CLIXML.</summary>
public sealed class HeteroskedasticityResult
{
    private readonly TestOutcome outcome;

    internal HeteroskedasticityResult(TestOutcome outcome) => this.outcome = outcome;

    public string Method => outcome.Method;

    public double Statistic => outcome.Statistic;

    public int? DegreesOfFreedom => outcome.DegreesOfFreedom;

    public int? DenominatorDegreesOfFreedom => outcome.DenominatorDegreesOfFreedom;

    public double PValue => outcome.PValue;

    public string PValueMethod => outcome.Simulation?.Method.ToString() ?? "Asymptotic";

    public double Alpha => outcome.Alpha;

    public bool IsHeteroskedastic => outcome.IsRejected;

    public double? BartlettFactor => outcome.BartlettFactor;

    public int ObservationCount => outcome.Rows.Count;

    public int DroppedCount => outcome.Rows.DroppedCount;

    public int? Replicates => outcome.Simulation?.Replicates;

    public int? FailedCount => outcome.Simulation?.FailedCount;

    public int? Seed => outcome.Simulation?.Seed;

    public string? Group => outcome.Rows.Group;

    public string? Note => outcome.Note;

    public string Verdict => outcome.Verdict.ToString();

    public string? Finding => outcome.Judgement.Finding;

    public double? SpreadRatio => outcome.Judgement.Spread?.Ratio;

    public string? Caveats => Caveat.Codes(outcome.Judgement.Caveats);

    public string? OutlierRows => Outliers.List(outcome.Judgement.OutlierRows);

    public double AdjustedPValue => outcome.Adjusted.PValue;

    public bool StandsOut => outcome.StandsOut;

    public string Formula => outcome.Rows.Formula;

    public string? NextCommand => outcome.Next?.ToString();

    public double? SpreadRatioLower => outcome.Judgement.Spread?.Estimate.Lower;

    public double? SpreadRatioUpper => outcome.Judgement.Spread?.Estimate.Upper;
}
