using System.Management.Automation;
using HetTest.Core;
using HetTest.Core.Analyses;
using HetTest.Core.Data;
using HetTest.Core.Regression;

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
        bool fitsVariances = Choice<Estimator>(Estimator) != Core.Analyses.Estimator.LeastSquares;
        options = new(Choice<Estimator>(Estimator), Choice<Covariance>(Covariance ?? (fitsVariances ? "Classical" : "HC3")), Probability(ConfidenceLevel, nameof(ConfidenceLevel), "0.95 for 95%"));
        if (ConfidenceLevel < 0.5) WriteWarning($"-ConfidenceLevel {Wording.Number(ConfidenceLevel)} gives intervals that miss more often than not. For 95% intervals, write 0.95.");
        model = model with { Response = Response, UsesVariancePredictors = fitsVariances };
        if (!fitsVariances && (model.NamesVariancePredictors || IsGiven(nameof(VarianceFunction))))
        {
            WriteWarning("-VariancePredictor and -VarianceFunction are ignored: least squares fits no variance model. Add -Estimator Reml to fit one.");
        }
        return model;
    }

    private protected override void Run(Table table) =>
        Write(Compute(workload => FitAnalysis.Run(table, Function, options!, workload)), outcome => new RegressionFit(outcome));
}
