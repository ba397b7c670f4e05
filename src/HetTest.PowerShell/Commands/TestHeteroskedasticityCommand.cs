using System.Management.Automation;
using HetTest.Core;
using HetTest.Core.Analyses;
using HetTest.Core.Methods;
using HetTest.Core.Modelling;
using HetTest.Core.Sampling;

namespace HetTest.PowerShell.Commands;

[Cmdlet(VerbsDiagnostic.Test, "Heteroskedasticity"), Alias("Test-Heteroscedasticity")]
[OutputType(typeof(HeteroskedasticityResult))]
public sealed class TestHeteroskedasticityCommand : ModelCommand
{
    private readonly TestOptions tests = new();
    private TestPlan plan = null!;

    [Parameter(Position = 0), ValidateNotNullOrEmpty, ArgumentCompleter(typeof(NameCompleter))]
    public string? Response { get; set; }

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
        Arguments.Alpha(Alpha, Streams);
        plan = tests.ToPlan(Function, ModelCall);
        if (!plan.Simulates) SimulationOptions.WarnThatNothingIsSimulated(Streams);
        request = request with { Response = Response, OrderBy = OrderBy };
        return UnusedParameters.Remove(request, plan, TestOptions.Given(Streams), MethodParameters.OrderBy, Log);
    }

    private protected override void Run(ModelData data)
    {
        var groups = Compute(workload => HeteroskedasticityAnalysis.Run(data, plan, Alpha, workload));
        Streams.Write(groups, outcome => Viewed(new HeteroskedasticityResult(outcome)));
    }

    /// <summary>A single result is told in words; many are shown as a table.</summary>
    private object Viewed(HeteroskedasticityResult result) =>
        plan.Methods.Count == 1 ? Viewed(result, isOnePerGroup: true) : WithView(result, "ByMethod");
}
