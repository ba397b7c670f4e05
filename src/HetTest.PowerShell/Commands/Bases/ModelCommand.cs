using System.Management.Automation;
using HetTest.Core;
using HetTest.Core.Modelling;

namespace HetTest.PowerShell.Commands;

/// <summary>A cmdlet that analyses a regression on its rows.</summary>
public abstract class ModelCommand : ResponseCommand
{
    private protected ModelCommand()
    {
    }

    [Parameter(Position = 1), ValidateNotNullOrEmpty, ArgumentCompleter(typeof(NameCompleter))]
    public string[] Predictor { get; set; } = [];

    [Parameter, ValidateNotNullOrEmpty, ArgumentCompleter(typeof(NameCompleter))]
    public string[] VariancePredictor { get; set; } = [];

    [Parameter, ValidateNotNullOrEmpty]
    public string? Formula { get; set; }

    [Parameter]
    public SwitchParameter NoIntercept { get; set; }

    [Parameter, ValidateNotNullOrEmpty, ArgumentCompleter(typeof(NameCompleter))]
    public string[] Categorical { get; set; } = [];

    [Parameter, ValidateSet("Exponential", "Power", "Linear")]
    public string VarianceFunction { get; set; } = "Exponential";

    [Parameter, NoDecimalComma]
    public double VarianceExponent { get; set; } = 1;

    private protected VarianceFunction Function { get; private set; } = new();

    /// <summary>This call with only its source and its model, for suggesting the next one.</summary>
    private protected CommandLine ModelCall =>
        CommandText.Of(this, parameter => typeof(ModelCommand).GetProperty(parameter) is not null);

    private protected sealed override ModelRequest AddTerms(ModelRequest request)
    {
        Function = ToFunction();
        return request with
        {
            Predictors = Predictor,
            VariancePredictors = VariancePredictor,
            Formula = Formula,
            NoIntercept = NoIntercept,
            Categorical = Categorical,
        };
    }

    private VarianceFunction ToFunction()
    {
        VarianceKind kind = Arguments.Choice<VarianceKind>(VarianceFunction);
        if (kind != VarianceKind.Linear)
        {
            Streams.WarnIfGiven("it needs -VarianceFunction Linear", nameof(VarianceExponent));
            return new(kind);
        }
        if (Math.Abs(VarianceExponent) is >= 0.1 and <= 100) return new(kind, VarianceExponent);
        throw Errors.InvalidParameter(
            "-VarianceExponent must lie between 0.1 and 100, or -100 and -0.1. " +
            "Use 1 for a linear variance, 2 for a linear standard deviation.");
    }
}
