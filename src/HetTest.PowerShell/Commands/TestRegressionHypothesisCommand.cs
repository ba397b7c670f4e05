using System.Collections;
using System.Management.Automation;
using HetTest.Core;
using HetTest.Core.Analyses;
using HetTest.Core.Fitting;
using HetTest.Core.Fitting.Hypotheses;
using HetTest.Core.Modelling;
using HetTest.Core.Modelling.Formulas;
using HetTest.Core.Sampling;

namespace HetTest.PowerShell.Commands;

[Cmdlet(VerbsDiagnostic.Test, "RegressionHypothesis"), OutputType(typeof(HypothesisResult))]
public sealed class TestRegressionHypothesisCommand : ModelCommand
{
    private readonly HypothesisOptions options = new();
    private readonly CovarianceOptions covariance = new();
    private readonly SimulationOptions simulation = new();
    private Hypothesis? hypothesis;

    [Parameter(Position = 0), ValidateNotNullOrEmpty, ArgumentCompleter(typeof(NameCompleter))]
    public string? Response { get; set; }

    [Parameter, ValidateNotNullOrEmpty, ArgumentCompleter(typeof(NameCompleter))]
    public string[] Term { get => options.Term; set => options.Term = value; }

    [Parameter]
    public IDictionary? MeanCoefficient { get => options.MeanCoefficient; set => options.MeanCoefficient = value; }

    [Parameter]
    public IDictionary? VarianceCoefficient
    {
        get => options.VarianceCoefficient;
        set => options.VarianceCoefficient = value;
    }

    [Parameter, ValidateNotNullOrEmpty]
    public string[] Restriction { get => options.Restriction; set => options.Restriction = value; }

    [Parameter]
    [ValidateSet("Classical", "HC0", "HC1", "HC2", "HC3", "HC4", "HC4m", "HC5", "CR1", "CR2", "NeweyWest")]
    public string? Covariance { get => covariance.Covariance; set => covariance.Covariance = value; }

    [Parameter, ValidateNotNullOrEmpty, ArgumentCompleter(typeof(NameCompleter))]
    public string? Cluster { get => covariance.Cluster; set => covariance.Cluster = value; }

    [Parameter, ValidateRange(0, int.MaxValue)]
    public int Lag { get => covariance.Lag ?? 0; set => covariance.Lag = value; }

    [Parameter, ValidateNotNullOrEmpty, ArgumentCompleter(typeof(NameCompleter))]
    public string? OrderBy { get => covariance.OrderBy; set => covariance.OrderBy = value; }

    [Parameter, ValidateSet("Residual", "Satterthwaite")]
    public string? DegreesOfFreedomMethod
    {
        get => covariance.DegreesOfFreedomMethod;
        set => covariance.DegreesOfFreedomMethod = value;
    }

    [Parameter]
    public double Alpha { get => options.Alpha; set => options.Alpha = value; }

    [Parameter, ValidateSet("Asymptotic", "MonteCarlo", "Bootstrap")]
    public string? PValueMethod { get => simulation.PValueMethod; set => simulation.PValueMethod = value; }

    [Parameter]
    public long Replicates { get => simulation.Replicates ?? 0; set => simulation.Replicates = value; }

    [Parameter]
    public int Seed { get => simulation.Seed; set => simulation.Seed = value; }

    [Parameter, ValidateRange(1, int.MaxValue)]
    public int ThrottleLimit { get => simulation.ThrottleLimit; set => simulation.ThrottleLimit = value; }

    private protected override int Threads => simulation.Threads;

    private protected override ModelRequest Prepare(ModelRequest request)
    {
        hypothesis = options.ToHypothesis(covariance, simulation, Streams);
        request = request with { Response = Response, UsesVariancePredictors = hypothesis.Wald is null };
        if (hypothesis.Wald is not null)
        {
            const string Reason = "a Wald test fits no variance model";
            if (request.NamesVariancePredictors) Streams.Warn(new IgnoredParameter(nameof(VariancePredictor), Reason));
            Streams.WarnIfGiven(Reason, nameof(VarianceFunction));
        }
        return covariance.AddColumnsTo(request);
    }

    private protected override void Run(ModelData data) => Streams.Write(
        Compute(workload => HypothesisAnalysis.Run(data, Function, hypothesis!, workload)),
        outcome => Viewed(new HypothesisResult(outcome), isOnePerGroup: true));
}
