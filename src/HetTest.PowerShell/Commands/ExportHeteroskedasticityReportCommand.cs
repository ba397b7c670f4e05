using System.Management.Automation;
using HetTest.Core;
using HetTest.Core.Analyses;
using HetTest.Core.Data;
using HetTest.Core.Reporting;

namespace HetTest.PowerShell.Commands;

[Cmdlet(VerbsData.Export, "HeteroskedasticityReport", SupportsShouldProcess = true), OutputType(typeof(FileInfo))]
public sealed class ExportHeteroskedasticityReportCommand : HeteroskedasticityCommand
{
    private string target = "";

    [Parameter, ValidateNotNullOrEmpty]
    public string? OutputPath { get; set; }

    [Parameter, ValidateNotNullOrEmpty]
    public string? Title { get; set; }

    [Parameter]
    public SwitchParameter Force { get; set; }

    [Parameter]
    public SwitchParameter PassThru { get; set; }

    private protected override bool NeedsVarianceModel => true;

    private protected override ModelRequest Prepare(ModelRequest model)
    {
        target = FileArguments.Resolve(this, OutputPath ?? throw Errors.InvalidParameter("No file was named for the report. Add -OutputPath report.html."), isLiteral: true, ErrorId.CannotWrite);
        if (target.Equals(SourcePath, StringComparison.OrdinalIgnoreCase)) throw Errors.InvalidParameter("-OutputPath is the data file itself. Choose another name for the report.");
        new ReportFile(target, Force).Check();
        return base.Prepare(model);
    }

    private protected override bool ShouldRun() => ShouldProcess(target, "Write report");

    private protected override void Run(Table table)
    {
        Findings<TestOutcome>[] findings = Test(table);
        bool hasContent = GroupBy.Length > 0 || findings[0].Results.Any();
        string command = Command();
        if (hasContent) new ReportFile(target, Force).Write(Compute(workload => new Report(table, Plan, Alpha, findings, workload).Render(Title, command, Log.Warnings)));

        // The errors come after the file, so that under -ErrorAction Stop a failed group does not cost the others their report.
        Write(findings, _ => null);
        if (hasContent && PassThru) WriteObject(new FileInfo(target));
    }

    /// <summary>Rebuilt from the parameters: the line that was typed may hold variables, or a password upstream.</summary>
    private string Command()
    {
        string[] leftOut = [.. CommonParameters, .. OptionalCommonParameters, nameof(InputObject), nameof(Force), nameof(PassThru)];
        Dictionary<string, object> parameters = MyInvocation.BoundParameters.Where(pair => !leftOut.Contains(pair.Key)).ToDictionary(pair => pair.Key, pair => pair.Value);
        if (Plan.Simulates) parameters[nameof(Seed)] = Seed;
        return (SourcePath is null ? "$rows | " : "") + CommandText.Call(MyInvocation.MyCommand.Name, parameters);
    }
}
