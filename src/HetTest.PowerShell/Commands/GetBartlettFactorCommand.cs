using System.Management.Automation;
using HetTest.Core.Analyses;
using HetTest.Core.Data;

namespace HetTest.PowerShell.Commands;

[Cmdlet(VerbsCommon.Get, "BartlettFactor"), OutputType(typeof(BartlettFactor))]
public sealed class GetBartlettFactorCommand : ModelCommand
{
    [Parameter(Position = 0), ValidateNotNullOrEmpty, ArgumentCompleter(typeof(NameCompleter))]
    public string? Response { get; set; }

    private protected override ModelRequest Prepare(ModelRequest model) => model with { Response = Response, NeedsResponse = false };

    private protected override void Run(Table table) =>
        Write(Compute(workload => BartlettFactorAnalysis.Run(table, Function, workload)), outcome => new BartlettFactor(outcome));
}
