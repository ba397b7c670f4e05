using System.Management.Automation;
using HetTest.Core.Analyses;
using HetTest.Core.Modelling;

namespace HetTest.PowerShell.Commands;

[Cmdlet(VerbsDiagnostic.Test, "Heteroskedasticity"), Alias("Test-Heteroscedasticity")]
[OutputType(typeof(HeteroskedasticityResult))]
public sealed class TestHeteroskedasticityCommand : VerdictCommand
{
    private protected override void Run(ModelData data)
    {
        var groups = Compute(workload => HeteroskedasticityAnalysis.Run(data, Plan, Alpha, workload));
        Streams.Write(groups, outcome => Viewed(new HeteroskedasticityResult(outcome)));
    }

    /// <summary>A single result is told in words; many are shown as a table.</summary>
    private object Viewed(HeteroskedasticityResult result) =>
        Plan.Methods.Count == 1 ? Viewed(result, isOnePerGroup: true) : WithView(result, "ByMethod");
}
