using System.Management.Automation;
using HetTest.Core.Analyses.FoundModels;
using HetTest.Core.Modelling;
using HetTest.Core.Search.Models;

namespace HetTest.PowerShell.Commands;

[Cmdlet(VerbsCommon.Find, "RegressionModel"), OutputType(typeof(FoundModel))]
public sealed class FindRegressionModelCommand : ModelCommand
{
    private const int MostGroupsInFull = 5;

    [Parameter, ValidateNotNullOrEmpty, ValidateSet("Scale", "Curves", "Interactions", "Spread", "Steps")]
    public string[] Search { get; set; } = ["Scale", "Curves", "Interactions", "Spread", "Steps"];

    [Parameter, ValidateNotNullOrEmpty, ArgumentCompleter(typeof(NameCompleter))]
    public string? OrderBy { get; set; }

    private SearchParts Parts => Search.Select(Arguments.Choice<SearchParts>).Aggregate((all, next) => all | next);

    private protected override ModelRequest Prepare(ModelRequest request)
    {
        if (Parts.HasFlag(SearchParts.Steps) && OrderBy is null && Streams.IsGiven(nameof(Search)))
        {
            WriteWarning("No steps are searched for, since that needs a time. Name its column with -OrderBy.");
        }
        return request with { OrderBy = OrderBy };
    }

    private protected override void Run(ModelData data)
    {
        ModelSearchAnalysis analysis = new(Function, Parts, CommandText.Of(this, _ => true));
        Streams.Write(
            Compute(workload => analysis.Run(data, workload)),
            fit => Viewed(new FoundModel(fit), isOnePerGroup: data.Frames.Count > MostGroupsInFull));
    }
}
