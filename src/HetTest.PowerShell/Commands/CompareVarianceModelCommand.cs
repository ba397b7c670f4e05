using System.Management.Automation;
using HetTest.Core;
using HetTest.Core.Analyses.Comparisons;
using HetTest.Core.Modelling;

namespace HetTest.PowerShell.Commands;

[Cmdlet(VerbsData.Compare, "VarianceModel"), OutputType(typeof(VarianceModelRank))]
public sealed class CompareVarianceModelCommand : ModelCommand
{
    private protected override void Run(ModelData data)
    {
        var onlyFunction = Streams.IsGiven(nameof(VarianceFunction)) ? Function : null;
        CommandLine call = ModelCall;
        var groups = Compute(workload => VarianceModelAnalysis.Run(data, onlyFunction, call, workload));
        Streams.Write(groups, outcome => new VarianceModelRank(outcome));
    }
}
