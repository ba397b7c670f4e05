using HetTest.Core;
using HetTest.Core.Analyses.Comparisons;
using HetTest.Core.Diagnostics;
using HetTest.Core.Modelling;
using HetTest.Core.Modelling.Formulas;

namespace HetTest;

/// <summary>One model of the variance, and how it compares with the others on the same rows.</summary>
public sealed class VarianceModelRank
{
    private readonly VarianceModelOutcome outcome;

    internal VarianceModelRank(VarianceModelOutcome outcome) => this.outcome = outcome;

    public string VarianceFunction => Candidate.FunctionName;

    public string VarianceTerms => Candidate.TermNames;

    public double? VarianceExponent => Candidate.Function.IsLinear ? Candidate.Function.Exponent : null;

    public double Aic => outcome.Model.Aic;

    public double AicDifference => outcome.AicDifference;

    public string Command => outcome.Command;

    public string Finding => outcome.Finding;

    public string Formula => outcome.Rows.Formula;

    public int ObservationCount => outcome.Rows.Count;

    public int DroppedCount => outcome.Rows.DroppedCount;

    public string? Group => outcome.Rows.Group;

    public string? Note => Notice.Join(outcome.Notes);

    public string Verdict => outcome.Judgement.Verdict.ToString();

    public string? OutlierRows => Outliers.List(outcome.Judgement.OutlierRows);

    private VarianceCandidate Candidate => outcome.Model.Candidate;
}
