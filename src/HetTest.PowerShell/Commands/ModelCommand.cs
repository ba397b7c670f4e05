using System.Collections;
using System.Management.Automation;
using HetTest.Core;
using HetTest.Core.Input;
using HetTest.Core.Modelling;
using HetTest.Core.Modelling.Formulas;

namespace HetTest.PowerShell.Commands;

/// <summary>A cmdlet that analyses a regression on its rows.</summary>
public abstract class ModelCommand : HetTestCommand
{
    private readonly ModelOptions model = new();
    private ModelReader? reader;

    private protected ModelCommand()
    {
    }

    [Parameter(Position = 1), ValidateNotNullOrEmpty, ArgumentCompleter(typeof(NameCompleter))]
    public string[] Predictor { get => model.Predictor; set => model.Predictor = value; }

    [Parameter, ValidateNotNullOrEmpty, ArgumentCompleter(typeof(NameCompleter))]
    public string[] VariancePredictor { get => model.VariancePredictor; set => model.VariancePredictor = value; }

    [Parameter, ValidateNotNullOrEmpty]
    public string? Formula { get => model.Formula; set => model.Formula = value; }

    [Parameter, ValidateNotNullOrEmpty, ArgumentCompleter(typeof(NameCompleter))]
    public string[] Stack { get => model.Stack; set => model.Stack = value; }

    [Parameter]
    public SwitchParameter NoIntercept { get => model.NoIntercept; set => model.NoIntercept = value; }

    [Parameter, ValidateNotNullOrEmpty, ArgumentCompleter(typeof(NameCompleter))]
    public string[] Categorical { get => model.Categorical; set => model.Categorical = value; }

    [Parameter]
    public IDictionary? Baseline { get => model.Baseline; set => model.Baseline = value; }

    [Parameter, ValidateNotNullOrEmpty, ArgumentCompleter(typeof(NameCompleter))]
    public string? Weight { get => model.Weight; set => model.Weight = value; }

    [Parameter, ValidateNotNullOrEmpty, ArgumentCompleter(typeof(NameCompleter))]
    public string[] GroupBy { get => model.GroupBy; set => model.GroupBy = value; }

    [Parameter, ValidateSet("Exponential", "Power", "Linear")]
    public string VarianceFunction { get => model.VarianceFunction; set => model.VarianceFunction = value; }

    [Parameter, NoDecimalComma]
    public double VarianceExponent { get => model.VarianceExponent; set => model.VarianceExponent = value; }

    private protected VarianceFunction Function { get; private set; } = new();

    /// <summary>This call with only its source and its model, for suggesting the next one.</summary>
    private protected CommandLine ModelCall => CommandText.Of(this, parameter =>
        parameter == "Response" || typeof(ModelCommand).GetProperty(parameter) is not null);

    private protected sealed override void Begin(IRowSource rows, CellOptions cells)
    {
        Function = model.ToFunction(Streams);
        reader = new(Prepare(model.ToRequest(cells)), rows);
    }

    private protected override void End() => Run(ReadToEnd(reader!));

    /// <summary>Checks the cmdlet's own parameters, and adds its columns to the request.</summary>
    private protected abstract ModelRequest Prepare(ModelRequest request);

    private protected abstract void Run(ModelData data);

    /// <summary>Selects the view with one line per group, where each group has one result.</summary>
    private protected object Viewed(object result, bool isOnePerGroup) =>
        GroupBy.Length > 0 && isOnePerGroup ? WithView(result, "ByGroup") : result;

    private protected static object WithView(object result, string view)
    {
        PSObject viewed = new(result);
        viewed.TypeNames.Insert(0, $"{result.GetType().FullName}#{view}");
        return viewed;
    }
}
