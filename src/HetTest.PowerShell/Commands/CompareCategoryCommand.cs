using System.Collections;
using System.Management.Automation;
using HetTest.Core.Analyses.Comparisons;
using HetTest.Core.Input;
using HetTest.Core.Modelling;

namespace HetTest.PowerShell.Commands;

[Cmdlet(VerbsData.Compare, "Category"), OutputType(typeof(CategoryComparison))]
public sealed class CompareCategoryCommand : HetTestCommand
{
    private readonly CategoryOptions options = new();
    private ModelReader? reader;

    [Parameter(Position = 0), ValidateNotNullOrEmpty, ArgumentCompleter(typeof(NameCompleter))]
    public string? Response { get => options.Response; set => options.Response = value; }

    [Parameter(Position = 1), ValidateNotNullOrEmpty, ArgumentCompleter(typeof(NameCompleter))]
    public string? Category { get => options.Category; set => options.Category = value; }

    [Parameter, ValidateNotNullOrEmpty, ArgumentCompleter(typeof(NameCompleter))]
    public string[] Stack { get => options.Stack; set => options.Stack = value; }

    [Parameter]
    public IDictionary? Baseline { get => options.Baseline; set => options.Baseline = value; }

    [Parameter, ValidateNotNullOrEmpty, ArgumentCompleter(typeof(NameCompleter))]
    public string? Weight { get => options.Weight; set => options.Weight = value; }

    [Parameter, ValidateNotNullOrEmpty, ArgumentCompleter(typeof(NameCompleter))]
    public string[] GroupBy { get => options.GroupBy; set => options.GroupBy = value; }

    [Parameter]
    public double ConfidenceLevel { get; set; } = 0.95;

    private protected override void Begin(IRowSource rows, CellOptions cells)
    {
        Arguments.ConfidenceLevel(ConfidenceLevel, Streams);
        reader = new(options.ToRequest(cells), rows);
    }

    private protected override void End()
    {
        ModelData data = ReadToEnd(reader!);
        var groups = Compute(workload => CategoryAnalysis.Run(data, ConfidenceLevel, workload));
        Streams.Write(groups, outcome => new CategoryComparison(outcome));
    }
}
