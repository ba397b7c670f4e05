using System.Management.Automation;
using HetTest.Core;
using HetTest.Core.Analyses;
using HetTest.Core.Analyses.SavedFits;

namespace HetTest.PowerShell.Commands;

/// <summary>A cmdlet that names a file of saved fits. Nothing is mandatory, since a prompt would hang a job.</summary>
public abstract class FitFileCommand : PSCmdlet, IDisposable
{
    private protected FitFileCommand() => Streams = new(this);

    private protected CommandStreams Streams { get; }

    void IDisposable.Dispose()
    {
        Streams.Dispose();
        GC.SuppressFinalize(this);
    }

    /// <summary>The value of whichever of -Path and -LiteralPath was given.</summary>
    private protected static T Either<T>(T? path, T? literalPath)
        where T : class
    {
        if (path is not null && literalPath is not null)
        {
            throw Errors.InvalidParameter("The file is named twice. Use only one of -Path and -LiteralPath.");
        }
        return path ?? literalPath ?? throw Errors.InvalidParameter("No file was named. Add -Path fit.json.");
    }
}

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
        if (PassThru) WriteObject(fits.Select(RegressionFit.Of), enumerateCollection: true);
    });
}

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
            foreach (FitOutcome fit in FitFile.Read(path)) WriteObject(RegressionFit.Of(fit));
        }
    });

    private string Resolve(string path) => FileArguments.Resolve(this, path, isLiteral: Path is null);
}
