using System.Management.Automation;
using HetTest.Core.Analyses.Comparisons;
using HetTest.Core.Modelling;

namespace HetTest.PowerShell.Commands;

[Cmdlet(VerbsData.Compare, "Category"), OutputType(typeof(CategoryComparison))]
public sealed class CompareCategoryCommand : ResponseCommand
{
    [Parameter(Position = 1), ValidateNotNullOrEmpty, ArgumentCompleter(typeof(NameCompleter))]
    public string? Category { get; set; }

    [Parameter]
    public double ConfidenceLevel { get; set; } = 0.95;

    private protected override ModelRequest AddTerms(ModelRequest request)
    {
        Arguments.ConfidenceLevel(ConfidenceLevel, Streams);
        if (Stack.Length == 0 && (Response is null || Category is null))
        {
            throw Errors.InvalidParameter(
                "Name the column of values with -Response and the column of levels with -Category, as in " +
                "Compare-Category Weight Line. If each level has a column of its own, list those with -Stack.");
        }
        string[] category = Category is null ? [] : [Category];
        return request with { ResponseMayBeCalculation = true, Predictors = category, Categorical = category };
    }

    private protected override void Run(ModelData data)
    {
        var groups = Compute(workload => CategoryAnalysis.Run(data, ConfidenceLevel, workload));
        Streams.Write(groups, outcome => new CategoryComparison(outcome));
    }
}
