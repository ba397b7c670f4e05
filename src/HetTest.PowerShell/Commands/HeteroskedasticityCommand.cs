using System.Management.Automation;
using HetTest.Core.Analyses;
using HetTest.Core.Data;

namespace HetTest.PowerShell.Commands;

/// <summary>Tests on an observed response: what Test-Heteroskedasticity and its report share.</summary>
public abstract class HeteroskedasticityCommand : MethodCommand
{
    private protected HeteroskedasticityCommand()
    {
    }

    [Parameter(Position = 0), ValidateNotNullOrEmpty, ArgumentCompleter(typeof(NameCompleter))]
    public string? Response { get; set; }

    [Parameter]
    public double Alpha { get; set; } = 0.05;

    [Parameter]
    public SwitchParameter FittedValues { get; set; }

    private protected override ModelRequest Prepare(ModelRequest model)
    {
        Level(Alpha);
        model = MakePlan(model with { Response = Response }, FittedValues);
        if (!Plan.Simulates) WarnThatNothingIsSimulated();
        return model;
    }

    private protected Findings<TestOutcome>[] Test(Table table) => Compute(workload => HeteroskedasticityAnalysis.Run(table, Plan, Alpha, workload));
}
