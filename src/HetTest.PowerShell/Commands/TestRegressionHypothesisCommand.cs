using System.Collections;
using System.Globalization;
using System.Management.Automation;
using HetTest.Core;
using HetTest.Core.Analyses;
using HetTest.Core.Fitting;
using HetTest.Core.Modelling;

namespace HetTest.PowerShell.Commands;

[Cmdlet(VerbsDiagnostic.Test, "RegressionHypothesis"), OutputType(typeof(HypothesisResult))]
public sealed class TestRegressionHypothesisCommand : CovarianceCommand
{
    private readonly SimulationOptions simulation = new();
    private Hypothesis? hypothesis;

    [Parameter, ValidateNotNullOrEmpty, ArgumentCompleter(typeof(NameCompleter))]
    public string[] Term { get; set; } = [];

    [Parameter]
    public IDictionary? MeanCoefficient { get; set; }

    [Parameter]
    public IDictionary? VarianceCoefficient { get; set; }

    [Parameter, ValidateNotNullOrEmpty]
    public string[] Restriction { get; set; } = [];

    [Parameter]
    public double Alpha { get; set; } = 0.05;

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
        hypothesis = ToHypothesis();
        request = request with { UsesVariancePredictors = hypothesis.Wald is null };
        if (hypothesis.Wald is not null)
        {
            const string Reason = "a Wald test fits no variance model";
            if (request.NamesVariancePredictors) Streams.Warn(new IgnoredParameter(nameof(VariancePredictor), Reason));
            Streams.WarnIfGiven(Reason, nameof(VarianceFunction));
        }
        return AddColumnsTo(request);
    }

    private protected override void Run(ModelData data) => Streams.Write(
        Compute(workload => HypothesisAnalysis.Run(data, Function, hypothesis!, workload)),
        outcome => Viewed(new HypothesisResult(outcome), isOnePerGroup: true));

    private Hypothesis ToHypothesis()
    {
        Dictionary<string, double> mean = Values(MeanCoefficient, nameof(MeanCoefficient));
        Dictionary<string, double> variance = Values(VarianceCoefficient, nameof(VarianceCoefficient));
        Hypothesis hypothesis = new(mean, variance, Arguments.Alpha(Alpha, Streams), simulation.ToPValueOptions())
        {
            Terms = Term,
            Restrictions = Restriction,
        };
        if (mean.Count + variance.Count + Term.Length + Restriction.Length == 0)
        {
            throw Errors.InvalidParameter(
                "No hypothesis was given. Name a term with -Term, write an equation with -Restriction, " +
                "or give values with -MeanCoefficient or -VarianceCoefficient, as in @{ Price = 0 }.");
        }

        // Only the Wald test takes equations.
        Covariance? kind = ToKind() ?? (Restriction.Length > 0 ? Core.Fitting.Covariance.HC3 : null);
        if (kind is null)
        {
            if (!hypothesis.PValues.Plan().Simulates) SimulationOptions.WarnThatNothingIsSimulated(Streams);
            Streams.WarnIfGiven("it needs -Covariance", nameof(DegreesOfFreedomMethod));
            return hypothesis;
        }
        if (variance.Count > 0)
        {
            throw Errors.InvalidParameter(
                "-VarianceCoefficient needs the likelihood ratio test, but -Covariance, -Cluster, -Lag and " +
                "-Restriction choose the Wald test, which fits no variance model. Test it in a call of its own.");
        }
        const string Reason = "a Wald test takes its p-value from the F distribution";
        if (hypothesis.PValues.Plan().Simulates) Streams.WarnIfGiven(Reason, nameof(PValueMethod));
        Streams.WarnIfGiven(Reason, nameof(Replicates), nameof(Seed));
        return hypothesis with { Wald = ToFitOptions(Estimator.LeastSquares, kind) };
    }

    private static Dictionary<string, double> Values(IDictionary? given, string parameter) =>
        Arguments.Texts(given).ToDictionary(pair => pair.Key, pair => Value(pair.Key, pair.Value, parameter));

    private static double Value(string term, string text, string parameter)
    {
        bool isNumber = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value);
        if (isNumber && Math.Abs(value) < 1e150) return value;
        throw Errors.InvalidParameter(
            $"-{parameter} gives {Wording.Quote(term)} the value {Wording.Quote(text)}. " +
            "Give a finite number, such as 0 or 1.5.");
    }
}
