using System.Management.Automation;
using HetTest.Core;
using HetTest.Core.Analyses;
using HetTest.Core.Methods;
using HetTest.Core.Modelling;
using HetTest.Core.Sampling;

namespace HetTest.PowerShell.Commands;

[Cmdlet(VerbsDiagnostic.Measure, "RejectionRate"), OutputType(typeof(RejectionRate))]
public sealed class MeasureRejectionRateCommand : ModelCommand
{
    private readonly TestOptions tests = new();
    private TestPlan plan = null!;
    private Scenario scenario = null!;

    [Parameter, ValidateNotNullOrEmpty, ArgumentCompleter(typeof(NameCompleter))]
    public string? Response { get; set; }

    [Parameter, ValidateNotNullOrEmpty]
    public double[] Alpha { get; set; } = [0.05];

    [Parameter, ValidateNotNullOrEmpty, NoDecimalComma]
    public double[] Delta { get; set; } = [];

    [Parameter, ValidateNotNullOrEmpty, ArgumentCompleter(typeof(NameCompleter))]
    public string? ErrorScale { get; set; }

    [Parameter]
    [ValidateSet("Normal", "StudentT", "Uniform", "Exponential", "Lognormal", "Outlier", "Empirical")]
    public string ErrorDistribution { get; set; } = "Normal";

    [Parameter, NoDecimalComma]
    public double ErrorDegreesOfFreedom { get; set; } = 5;

    [Parameter, ValidateNotNullOrEmpty, ArgumentCompleter(typeof(NameCompleter))]
    public string[] Method { get => tests.Method; set => tests.Method = value; }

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
        foreach (double level in Alpha) Arguments.Alpha(level, Streams);
        scenario = MakeScenario();
        plan = tests.ToPlan(Function);
        request = request with
        {
            Response = Response,
            NeedsResponse = scenario.Shape == ErrorShape.Empirical,
            ErrorScale = ErrorScale,
            OrderBy = OrderBy,
        };
        MethodParameters usedAnyway = Delta.Length > 0 ? MethodParameters.VarianceModel : MethodParameters.None;
        if (plan.Methods.Any(method => method.Name == Catalogue.Auto)) usedAnyway |= MethodParameters.OrderBy;
        return UnusedParameters.Remove(request, plan, TestOptions.Given(Streams), usedAnyway, Log);
    }

    private protected override void Run(ModelData data)
    {
        var groups = Compute(workload => RejectionRateAnalysis.Run(data, plan, scenario, Alpha, workload));
        Streams.Write(groups, outcome => new RejectionRate(outcome));
    }

    private Scenario MakeScenario()
    {
        if (Delta.Length > 0 && ErrorScale is not null)
        {
            throw Errors.InvalidParameter("-Delta and -ErrorScale both set the variances. Give one of them.");
        }
        if (!Delta.All(value => Math.Abs(value) < double.PositiveInfinity))
        {
            throw Errors.InvalidParameter("-Delta must be finite. Give one number for each variance predictor.");
        }
        if (ErrorDegreesOfFreedom is not (>= 1 and <= 1e6))
        {
            throw Errors.InvalidParameter(
                "-ErrorDegreesOfFreedom must lie between 1 and 1,000,000. Use 3 to 5 for heavy tails.");
        }
        ErrorShape shape = Arguments.Choice<ErrorShape>(ErrorDistribution);
        if (shape != ErrorShape.StudentT)
        {
            Streams.WarnIfGiven("it needs -ErrorDistribution StudentT", nameof(ErrorDegreesOfFreedom));
        }
        return new(Delta, shape, ErrorDegreesOfFreedom);
    }
}
