using System.Management.Automation;
using HetTest.Core;
using HetTest.Core.Analyses;
using HetTest.Core.Methods;
using HetTest.Core.Modelling;
using HetTest.Core.Sampling;

namespace HetTest.PowerShell.Commands;

[Cmdlet(VerbsDiagnostic.Measure, "RejectionRate"), OutputType(typeof(RejectionRate))]
public sealed class MeasureRejectionRateCommand : MethodCommand
{
    private TestPlan plan = null!;
    private Scenario scenario = null!;

    /// <summary>Has no position, since most scenarios need none.</summary>
    [Parameter, ValidateNotNullOrEmpty, ArgumentCompleter(typeof(NameCompleter))]
    public override string? Response { get; set; }

    [Parameter, ValidateNotNullOrEmpty]
    public double[] Alpha { get; set; } = [0.05];

    [Parameter, ValidateNotNullOrEmpty, NoDecimalComma]
    public double[] Delta { get; set; } = [];

    [Parameter, ValidateNotNullOrEmpty, NoDecimalComma]
    public double[] SpreadRatio { get; set; } = [];

    [Parameter, ValidateNotNullOrEmpty]
    public int[] RowCount { get; set; } = [];

    [Parameter, ValidateNotNullOrEmpty, ArgumentCompleter(typeof(NameCompleter))]
    public string? ErrorScale { get; set; }

    [Parameter]
    [ValidateSet("Normal", "StudentT", "Uniform", "Exponential", "Lognormal", "Outlier", "Empirical")]
    public string ErrorDistribution { get; set; } = "Normal";

    [Parameter, NoDecimalComma]
    public double ErrorDegreesOfFreedom { get; set; } = 5;

    private protected override ModelRequest Prepare(ModelRequest request)
    {
        foreach (double level in Alpha) Arguments.Alpha(level, Streams);
        scenario = MakeScenario();
        plan = ToPlan();
        request = request with { NeedsResponse = scenario.Shape == ErrorShape.Empirical, ErrorScale = ErrorScale };
        bool setsVariances = Delta.Length + SpreadRatio.Length > 0;
        MethodParameters usedAnyway = setsVariances ? MethodParameters.VarianceModel : MethodParameters.None;
        if (plan.Methods.Any(method => method.Name == Catalogue.Auto)) usedAnyway |= MethodParameters.OrderBy;
        return ForMethods(request, plan, usedAnyway);
    }

    private protected override void Run(ModelData data)
    {
        PowerTable? table = SpreadRatio.Length + RowCount.Length > 0 ? new(SpreadRatio, RowCount) : null;
        var groups = Compute(workload => table?.Run(data, plan, scenario, Alpha, workload)
            ?? RejectionRateAnalysis.Run(data, plan, scenario, Alpha, workload));
        Streams.Write(groups, outcome => table is null ? new RejectionRate(outcome) : new PowerRate(outcome));
    }

    private Scenario MakeScenario()
    {
        string[] given = [.. new[] { nameof(Delta), nameof(ErrorScale), nameof(SpreadRatio) }.Where(Streams.IsGiven)];
        if (given.Length > 1)
        {
            throw Errors.InvalidParameter($"-{given[0]} and -{given[1]} both set the variances. Give one of them.");
        }
        if (!SpreadRatio.All(ratio => ratio is >= 1e-4 and <= 1e4))
        {
            throw Errors.InvalidParameter(
                "-SpreadRatio must lie between 0.0001 and 10,000. Write 2 for a standard deviation that doubles.");
        }
        if (!RowCount.All(count => count is >= 1 and <= 1_000_000))
        {
            throw Errors.InvalidParameter("-RowCount must lie between 1 and 1,000,000. Give the sizes to try.");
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
