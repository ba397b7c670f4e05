using System.Management.Automation;
using HetTest.Core.Analyses;
using HetTest.Core.Modelling;

namespace HetTest.PowerShell.Commands;

[Cmdlet(VerbsDiagnostic.Measure, "Spread"), OutputType(typeof(SpreadMeasure))]
public sealed class MeasureSpreadCommand : ModelCommand
{
    [Parameter]
    public double ConfidenceLevel { get; set; } = 0.95;

    [Parameter]
    public SwitchParameter FittedValues { get; set; }

    [Parameter, ValidateNotNullOrEmpty, ArgumentCompleter(typeof(NameCompleter))]
    public string? OrderBy { get; set; }

    private protected override ModelRequest Prepare(ModelRequest request)
    {
        Arguments.ConfidenceLevel(ConfidenceLevel, Streams);
        if (Function.IsLinear)
        {
            Streams.WarnIfGiven("the form of the spread is chosen from the rows", nameof(VarianceFunction));
        }
        if (FittedValues) request.RequireRoomForFittedValues();
        return request with { OrderBy = OrderBy };
    }

    private protected override void Run(ModelData data)
    {
        var groups = Compute(workload => SpreadAnalysis.Run(data, Function, FittedValues, ConfidenceLevel, workload));
        Streams.Write(groups, outcome => new SpreadMeasure(outcome));
    }
}
