using System.Management.Automation;
using HetTest.Core;
using HetTest.Core.Analyses.Reports;
using HetTest.Core.Input.Cells;
using HetTest.Core.Methods;
using HetTest.Core.Modelling;
using HetTest.Core.Reporting;

namespace HetTest.PowerShell.Commands;

[Cmdlet(VerbsData.Export, "HeteroskedasticityReport", SupportsShouldProcess = true), OutputType(typeof(FileInfo))]
public sealed class ExportHeteroskedasticityReportCommand : VerdictCommand
{
    private OutputFile output = null!;

    [Parameter, ValidateNotNullOrEmpty]
    public string? OutputPath { get; set; }

    [Parameter, ValidateNotNullOrEmpty]
    public string? Title { get; set; }

    [Parameter, ValidateRange(1, 1000)]
    public int PlotLimit { get; set; } = 12;

    [Parameter]
    public SwitchParameter Force { get; set; }

    [Parameter]
    public SwitchParameter PassThru { get; set; }

    private protected override MethodParameters UsedAnyway => base.UsedAnyway | MethodParameters.VarianceModel;

    private protected override ModelRequest Prepare(ModelRequest request)
    {
        string path = OutputPath
            ?? throw Errors.InvalidParameter("No file was named for the report. Add -OutputPath report.html.");
        output = new(FileArguments.Resolve(this, path, isLiteral: true, ErrorId.CannotWrite), "-OutputPath", Force);
        output.Check(SourceFile?.Path);
        return base.Prepare(request);
    }

    private protected override void End()
    {
        if (ShouldProcess(output.Path, "Write report")) base.End();
    }

    private protected override void Run(ModelData data)
    {
        ReportOutcome outcome = Compute(workload => new ReportAnalysis(data, Plan, Alpha, workload).Run(PlotLimit));
        if (outcome.HasContent)
        {
            CommandLine call = Command();
            output.Write(Compute(_ => new Report(outcome, PlotLimit).Render(Title, call, Log.Warnings)));
        }

        // After the file, so that under -ErrorAction Stop a failed group does not cost the others their report.
        Streams.Write([.. outcome.Groups.Select(group => group.Tests)], _ => null);
        if (outcome.HasContent && PassThru) WriteObject(FileWithResults(outcome));
    }

    /// <summary>With the answers as the page has them, which a second call could not promise.</summary>
    private PSObject FileWithResults(ReportOutcome outcome)
    {
        object[] results = [.. outcome.Groups
            .SelectMany(group => group.Tests.Results)
            .Select(decision => Viewed(new HeteroskedasticityResult(decision.Test), isOnePerGroup: true))];
        ModelStep[] changes =
            [.. outcome.Groups.SelectMany(group => group.Steps.Select(step => new ModelStep(step, group.Frame.Group)))];
        PSObject file = new(new FileInfo(output.Path));
        file.Properties.Add(new PSNoteProperty("Results", results));
        file.Properties.Add(new PSNoteProperty("Changes", changes));
        return file;
    }

    private CommandLine Command()
    {
        CommandLine call = CommandText.Of(this, parameter => parameter is not (nameof(Force) or nameof(PassThru)));
        return Plan.Simulates ? call.WithCode(nameof(Seed), CellReader.Label(Seed)) : call;
    }
}
