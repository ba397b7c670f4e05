using System.Management.Automation;
using HetTest.Core.Analyses;
using HetTest.Core.Data;
using HetTest.Core.Simulation;

namespace HetTest.PowerShell.Commands;

[Cmdlet(VerbsDiagnostic.Measure, "RejectionRate"), OutputType(typeof(RejectionRate))]
public sealed class MeasureRejectionRateCommand : MethodCommand
{
    private Scenario? scenario;

    [Parameter, ValidateNotNullOrEmpty]
    public double[] Alpha { get; set; } = [0.05];

    [Parameter, ValidateNotNullOrEmpty, NoDecimalComma]
    public double[] Delta { get; set; } = [];

    [Parameter, ValidateNotNullOrEmpty, ArgumentCompleter(typeof(NameCompleter))]
    public string? ErrorScale { get; set; }

    [Parameter, ValidateSet("Normal", "StudentT", "Uniform", "Exponential")]
    public string ErrorDistribution { get; set; } = "Normal";

    [Parameter, NoDecimalComma]
    public double ErrorDegreesOfFreedom { get; set; } = 5;

    private protected override bool NeedsVarianceModel => Delta.Length > 0;

    private protected override ModelRequest Prepare(ModelRequest model)
    {
        Array.ForEach(Alpha, level => Level(level));
        if (Delta.Length > 0 && ErrorScale is not null) throw Errors.InvalidParameter("-Delta and -ErrorScale both set the variances. Give one of them.");
        if (!Delta.All(value => Math.Abs(value) < double.PositiveInfinity)) throw Errors.InvalidParameter("-Delta must be finite. Give one number for each variance predictor.");
        if (ErrorDegreesOfFreedom is not (>= 1 and <= 1e6)) throw Errors.InvalidParameter("-ErrorDegreesOfFreedom must lie between 1 and 1,000,000. Use 3 to 5 for heavy tails.");
        scenario = new(Delta, Choice<ErrorDistribution>(ErrorDistribution), ErrorDegreesOfFreedom);
        if (scenario.Distribution != Core.Simulation.ErrorDistribution.StudentT) WarnIfGiven("it needs -ErrorDistribution StudentT", nameof(ErrorDegreesOfFreedom));
        return MakePlan(model with { NeedsResponse = false, ErrorScale = ErrorScale }, usesFittedValues: false);
    }

    private protected override void Run(Table table) =>
        Write(Compute(workload => RejectionRateAnalysis.Run(table, Plan, scenario!, Alpha, workload)), outcome => new RejectionRate(outcome));
}
