using System.Management.Automation;
using HetTest.Core.Analyses;
using HetTest.Core.Fitting;
using HetTest.Core.Modelling;

namespace HetTest.PowerShell.Commands;

[Cmdlet(VerbsCommon.Get, "RegressionFit"), OutputType(typeof(RegressionFit))]
public sealed class GetRegressionFitCommand : ModelCommand
{
    private FitOptions? options;

    [Parameter(Position = 0), ValidateNotNullOrEmpty, ArgumentCompleter(typeof(NameCompleter))]
    public string? Response { get; set; }

    [Parameter, ValidateSet("LeastSquares", "MaximumLikelihood", "Reml")]
    public string Estimator { get; set; } = "LeastSquares";

    [Parameter, ValidateSet("Classical", "HC0", "HC1", "HC2", "HC3", "HC4", "HC4m", "HC5")]
    public string? Covariance { get; set; }

    [Parameter]
    public double ConfidenceLevel { get; set; } = 0.95;

    private protected override ModelRequest Prepare(ModelRequest model)
    {
        bool fitsVariances = Arguments.Choice<Estimator>(Estimator) != Core.Analyses.Estimator.LeastSquares;
        options = new(Arguments.Choice<Estimator>(Estimator), Arguments.Choice<Covariance>(Covariance ?? (fitsVariances ? "Classical" : "HC3")), Arguments.ConfidenceLevel(ConfidenceLevel, Streams));
        model = model with { Response = Response, UsesVariancePredictors = fitsVariances };
        if (!fitsVariances && (model.NamesVariancePredictors || Streams.IsGiven(nameof(VarianceFunction))))
        {
            WriteWarning("-VariancePredictor and -VarianceFunction are ignored: least squares fits no variance model. Add -Estimator Reml to fit one.");
        }
        return model;
    }

    private protected override void Run(ModelData data) =>
        Streams.Write(Compute(workload => FitAnalysis.Run(data, Function, options!, workload)), outcome => new RegressionFit(outcome));
}
