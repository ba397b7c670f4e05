using System.Management.Automation;
using HetTest.Core.Analyses;
using HetTest.Core.Modelling;

namespace HetTest.PowerShell.Commands;

[Cmdlet(VerbsCommon.Get, "BartlettFactor"), OutputType(typeof(BartlettFactor))]
public sealed class GetBartlettFactorCommand : ModelCommand
{
    private protected override ModelRequest Prepare(ModelRequest request) => request with { NeedsResponse = false };

    private protected override void Run(ModelData data)
    {
        var groups = Compute(workload => BartlettFactorAnalysis.Run(data, Function, workload));
        Streams.Write(groups, outcome => new BartlettFactor(outcome));
    }
}
