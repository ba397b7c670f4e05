using System.Management.Automation;
using HetTest.Core;
using HetTest.Core.Analyses;
using HetTest.Core.Analyses.Reports;
using HetTest.Core.Input.Cells;
using HetTest.Core.Methods;
using HetTest.Core.Modelling;
using HetTest.Core.Reporting;
using HetTest.Core.Sampling;

namespace HetTest.PowerShell.Commands;

[Cmdlet(VerbsData.Export, "HeteroskedasticityReport", SupportsShouldProcess = true), OutputType(typeof(FileInfo))]
public sealed class ExportHeteroskedasticityReportCommand : ModelCommand
{
    private readonly TestOptions tests = new();
    private TestPlan plan = null!;
    private OutputFile output = null!;

    [Parameter(Position = 0), ValidateNotNullOrEmpty, ArgumentCompleter(typeof(NameCompleter))]
    public string? Response { get; set; }

    [Parameter, ValidateNotNullOrEmpty]
    public string? OutputPath { get; set; }

    [Parameter, ValidateNotNullOrEmpty]
    public string? Title { get; set; }

    [Parameter]
    public SwitchParameter Force { get; set; }

    [Parameter]
    public SwitchParameter PassThru { get; set; }

    [Parameter]
    public double Alpha { get; set; } = 0.05;

    [Parameter, ValidateNotNullOrEmpty, ArgumentCompleter(typeof(NameCompleter))]
    public string[] Method { get => tests.Method; set => tests.Method = value; }

    [Parameter]
    public SwitchParameter FittedValues { get => tests.FittedValues; set => tests.FittedValues = value; }

    [Parameter]
    public SwitchParameter NoCrossTerms { get => tests.NoCrossTerms; set => tests.NoCrossTerms = value; }

    [Parameter, ValidateNotNullOrEmpty, ArgumentCompleter(typeof(NameCompleter))]
    public string? OrderBy { get => tests.OrderBy; set => tests.OrderBy = value; }

    [Parameter]
    public double OmitFraction { get => tests.OmitFraction; set => tests.OmitFraction = value; }

    [Parameter, ValidateSet("TwoSided", "Increasing", "Decreasing")]
    public string Alternative { get => tests.Alternative; set => tests.Alternative = value; }

    [Parameter]
    public int Lag { get => tests.Lag; set => tests.Lag = value; }

    [Parameter, ValidateSet("Asymptotic", "MonteCarlo", "Bootstrap", "Permutation")]
    public string? PValueMethod { get => tests.Simulation.PValueMethod; set => tests.Simulation.PValueMethod = value; }

    [Parameter]
    public long Replicates { get => tests.Simulation.Replicates ?? 0; set => tests.Simulation.Replicates = value; }

    [Parameter]
    public int Seed { get => tests.Simulation.Seed; set => tests.Simulation.Seed = value; }

    [Parameter, ValidateRange(1, int.MaxValue)]
    public int ThrottleLimit { get => tests.Simulation.ThrottleLimit; set => tests.Simulation.ThrottleLimit = value; }

    private protected override int Threads => tests.Simulation.Threads;

    private protected override ModelRequest Prepare(ModelRequest request)
    {
        string path = OutputPath
            ?? throw Errors.InvalidParameter("No file was named for the report. Add -OutputPath report.html.");
        output = new(FileArguments.Resolve(this, path, isLiteral: true, ErrorId.CannotWrite), "-OutputPath", Force);
        output.Check(SourceFile?.Path);

        Arguments.Alpha(Alpha, Streams);
        plan = tests.ToPlan(Function, ModelCall);
        if (!plan.Simulates) SimulationOptions.WarnThatNothingIsSimulated(Streams);
        request = request with { Response = Response, OrderBy = OrderBy };
        const MethodParameters UsedAnyway = MethodParameters.VarianceModel | MethodParameters.OrderBy;
        return UnusedParameters.Remove(request, plan, TestOptions.Given(Streams), UsedAnyway, Log);
    }

    private protected override void End()
    {
        if (ShouldProcess(output.Path, "Write report")) base.End();
    }

    private protected override void Run(ModelData data)
    {
        ReportOutcome outcome = Compute(workload => ReportAnalysis.Run(data, plan, Alpha, workload));
        if (outcome.HasContent)
        {
            string command = Command().ToString();
            output.Write(Compute(_ => new Report(outcome).Render(Title, command, Log.Warnings)));
        }

        // After the file, so that under -ErrorAction Stop a failed group does not cost the others their report.
        Streams.Write(outcome.Groups, _ => null);
        if (outcome.HasContent && PassThru) WriteObject(FileWithResults(outcome));
    }

    /// <summary>With the verdicts as the page has them, which a second call could not promise.</summary>
    private PSObject FileWithResults(ReportOutcome outcome)
    {
        object[] results = [.. outcome.Groups
            .SelectMany(group => group.Results)
            .Select(decision => Viewed(new HeteroskedasticityResult(decision.Test), isOnePerGroup: true))];
        PSObject file = new(new FileInfo(output.Path));
        file.Properties.Add(new PSNoteProperty("Results", results));
        return file;
    }

    private CommandLine Command()
    {
        CommandLine call = CommandText.Of(this, parameter => parameter is not (nameof(Force) or nameof(PassThru)));
        return plan.Simulates ? call.WithCode(nameof(Seed), CellReader.Label(Seed)) : call;
    }
}
