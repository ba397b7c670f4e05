using System.Management.Automation;
using HetTest.Core.Analyses;
using HetTest.Core.Analyses.SavedFits;

namespace HetTest.PowerShell.Commands;

[Cmdlet(VerbsData.Import, "RegressionFit"), OutputType(typeof(RegressionFit))]
public sealed class ImportRegressionFitCommand : FitFileCommand
{
    [Parameter(Position = 0), ValidateNotNullOrEmpty, SupportsWildcards]
    public string[]? Path { get; set; }

    [Parameter(ValueFromPipelineByPropertyName = true), ValidateNotNullOrEmpty, Alias("PSPath")]
    public string[]? LiteralPath { get; set; }

    protected override void ProcessRecord() => Streams.Guard(() =>
    {
        foreach (string path in Either(Path, LiteralPath).Select(Resolve))
        {
            foreach (FitOutcome fit in FitFile.Read(path)) WriteObject(new RegressionFit(fit));
        }
    });

    private string Resolve(string path) => FileArguments.Resolve(this, path, isLiteral: Path is null);
}
