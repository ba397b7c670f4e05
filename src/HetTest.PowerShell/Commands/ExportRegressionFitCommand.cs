using System.Management.Automation;
using HetTest.Core;
using HetTest.Core.Analyses;
using HetTest.Core.Analyses.SavedFits;

namespace HetTest.PowerShell.Commands;

[Cmdlet(VerbsData.Export, "RegressionFit", SupportsShouldProcess = true), OutputType(typeof(RegressionFit))]
public sealed class ExportRegressionFitCommand : FitFileCommand
{
    private readonly List<FitOutcome> fits = [];
    private OutputFile output = null!;

    [Parameter(Position = 0), ValidateNotNullOrEmpty]
    public string? Path { get; set; }

    [Parameter, ValidateNotNullOrEmpty, Alias("PSPath")]
    public string? LiteralPath { get; set; }

    [Parameter(ValueFromPipeline = true), Alias("InputObject")]
    public object[]? Fit { get; set; }

    [Parameter]
    public SwitchParameter Force { get; set; }

    [Parameter]
    public SwitchParameter PassThru { get; set; }

    protected override void BeginProcessing() => Streams.Guard(() =>
    {
        string path = FileArguments.Resolve(this, Either(Path, LiteralPath), isLiteral: true, ErrorId.CannotWrite);
        output = new(path, Path is null ? "-LiteralPath" : "-Path", Force);
        output.Check();
    });

    protected override void ProcessRecord() => Streams.Guard(() => fits.AddRange(FitArguments.Outcomes(Fit)));

    protected override void EndProcessing() => Streams.Guard(() =>
    {
        if (fits.Count == 0)
        {
            throw new HetTestException(
                ErrorId.InvalidFit,
                $"No fit arrived, so '{output.Path}' was not written. Pipe in the results of Get-RegressionFit.");
        }
        if (!ShouldProcess(output.Path, $"Save {Wording.Count(fits.Count, "fit")}")) return;
        output.Write(FitFile.Write(fits));
        if (PassThru) WriteObject(fits.Select(fit => new RegressionFit(fit)), enumerateCollection: true);
    });
}
