using System.Collections;
using HetTest.Core.Input;
using HetTest.Core.Modelling;
using HetTest.Core.Modelling.Formulas;

namespace HetTest.PowerShell;

/// <summary>The regression, its variance function and its groups.</summary>
internal sealed class ModelOptions
{
    public string[] Predictor { get; set; } = [];

    public string[] VariancePredictor { get; set; } = [];

    public string? Formula { get; set; }

    public string[] Stack { get; set; } = [];

    public bool NoIntercept { get; set; }

    public string[] Categorical { get; set; } = [];

    public IDictionary? Baseline { get; set; }

    public string? Weight { get; set; }

    public string[] GroupBy { get; set; } = [];

    public string VarianceFunction { get; set; } = "Exponential";

    public double VarianceExponent { get; set; } = 1;

    public ModelRequest ToRequest(CellOptions cells) => new()
    {
        Predictors = Predictor,
        VariancePredictors = VariancePredictor,
        Formula = Formula,
        Stack = Stack,
        NoIntercept = NoIntercept,
        Categorical = Categorical,
        Baselines = Arguments.Texts(Baseline),
        Weight = Weight,
        GroupBy = GroupBy,
        Cells = cells,
    };

    public VarianceFunction ToFunction(CommandStreams streams)
    {
        VarianceKind kind = Arguments.Choice<VarianceKind>(VarianceFunction);
        if (kind != VarianceKind.Linear)
        {
            streams.WarnIfGiven("it needs -VarianceFunction Linear", nameof(VarianceExponent));
            return new(kind);
        }
        if (Math.Abs(VarianceExponent) is >= 0.1 and <= 100) return new(kind, VarianceExponent);
        throw Errors.InvalidParameter(
            "-VarianceExponent must lie between 0.1 and 100, or -100 and -0.1. " +
            "Use 1 for a linear variance, 2 for a linear standard deviation.");
    }
}
