using System.Management.Automation;
using HetTest.Core.Analyses;
using HetTest.Core.Fitting;
using HetTest.Core.Modelling;

namespace HetTest.PowerShell.Commands;

[Cmdlet(VerbsCommon.Get, "RegressionFit"), OutputType(typeof(RegressionFit))]
public sealed class GetRegressionFitCommand : CovarianceCommand
{
    private FitOptions? options;

    [Parameter, ValidateSet("LeastSquares", "MaximumLikelihood", "Reml", "Robust")]
    public string Estimator { get; set; } = "LeastSquares";

    [Parameter]
    public SwitchParameter FittedValues { get; set; }

    [Parameter]
    public double ConfidenceLevel { get; set; } = 0.95;

    private protected override ModelRequest Prepare(ModelRequest request)
    {
        options = ToOptions();
        request = request with { UsesVariancePredictors = options.FitsVariances };
        if (FittedValues && request.NamesVariancePredictors)
        {
            throw Errors.InvalidParameter(
                "-FittedValues makes the fitted values the one variance predictor. " +
                "Give either it or variance predictors.");
        }
        if (!options.FitsVariances && (request.NamesVariancePredictors || Streams.IsGiven(nameof(VarianceFunction))))
        {
            WriteWarning(
                "-VariancePredictor and -VarianceFunction are ignored: least squares fits no variance model. " +
                "Add -Estimator Reml to fit one.");
        }
        return AddColumnsTo(request);
    }

    private protected override void Run(ModelData data) => Streams.Write(
        Compute(workload => FitAnalysis.Run(data, Function, options!, workload)),
        outcome => new RegressionFit(outcome));

    private FitOptions ToOptions()
    {
        // -FittedValues asks for a variance model, and so for an estimator that fits one.
        bool impliesReml = FittedValues && !Streams.IsGiven(nameof(Estimator));
        Estimator estimator = Arguments.Choice<Estimator>(impliesReml ? "Reml" : Estimator);
        FitOptions chosen = ToFitOptions(estimator, ToKind());
        if (!chosen.FitsVariances) Streams.WarnIfGiven("least squares fits no variance model", nameof(FittedValues));
        return chosen with
        {
            ConfidenceLevel = Arguments.ConfidenceLevel(ConfidenceLevel, Streams),
            UsesFittedValues = FittedValues,
        };
    }
}
