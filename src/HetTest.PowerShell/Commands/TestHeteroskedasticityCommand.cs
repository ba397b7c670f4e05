using System.Management.Automation;
using HetTest.Core.Data;

namespace HetTest.PowerShell.Commands;

[Cmdlet(VerbsDiagnostic.Test, "Heteroskedasticity"), Alias("Test-Heteroscedasticity"), OutputType(typeof(HeteroskedasticityResult))]
public sealed class TestHeteroskedasticityCommand : HeteroskedasticityCommand
{
    private protected override void Run(Table table) => Write(Test(table), outcome => Viewed(new HeteroskedasticityResult(outcome), Plan.Methods.Count == 1));
}
