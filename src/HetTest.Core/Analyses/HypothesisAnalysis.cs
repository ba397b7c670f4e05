using HetTest.Core.Calibration;
using HetTest.Core.Fitting;
using HetTest.Core.Methods;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;
using HetTest.Core.Sampling;

namespace HetTest.Core.Analyses;

internal sealed record Hypothesis(IReadOnlyDictionary<string, double> Mean, IReadOnlyDictionary<string, double> Variance, double Alpha, PValueOptions PValues);

internal sealed record HypothesisOutcome(
    string Hypothesis, double Statistic, double UncorrectedStatistic, double BartlettFactor, int DegreesOfFreedom,
    double PValue, double UncorrectedPValue, double Alpha, SimulationRun? Simulation, RowsUsed Rows, string? Note);

/// <summary>Tests a hypothesis about coefficients on the observed response.</summary>
internal static class HypothesisAnalysis
{
    public static GroupResults<HypothesisOutcome>[] Run(ModelData data, VarianceFunction function, Hypothesis hypothesis, Workload workload) =>
        Groups.Analyse<HypothesisOutcome>(data, workload, (frame, findings, share) => Run(new Design(frame, function, spareRows: 2), hypothesis, findings, share));

    private static void Run(Design design, Hypothesis hypothesis, GroupResults<HypothesisOutcome> findings, Workload workload)
    {
        NullModel model = new(design, hypothesis.Mean, hypothesis.Variance);
        CoefficientTest test = new(design, model);
        Sample observed = new SampleBlock(design, workload).Samples[0];
        CoefficientTest.Fit fit = test.TryFit(observed, out int row) ?? throw (row >= 0 ? MaximumCheck.Failure(design, row) : new HetTestException(ErrorId.NegativeVariance,
            $"The hypothesis ({model.Description}) makes the variance of some rows zero or negative, which the Linear variance function does not allow. " +
            "Choose -VarianceCoefficient values that keep it positive, or use -VarianceFunction Exponential."));
        double factor = BartlettTerm.Factor(fit.Correction, model.DegreesOfFreedom), statistic = fit.Ratio / factor;
        Calibrator calibrator = new(design, method => NullErrors(model, fit.Roots, method), workload);
        Significance significance = calibrator.Assess([new(test, statistic, hypothesis.PValues.Plan())], hypothesis.Alpha)[0];
        foreach (Notice caution in significance.Cautions) findings.Log.Warn(caution);
        findings.Add(new(model.Description, statistic, fit.Ratio, factor, model.DegreesOfFreedom, significance.PValue, Calibrator.PValue(test.Null!, fit.Ratio), hypothesis.Alpha, significance.Simulation,
            RowsUsed.Of(design.Frame), Notice.Join([.. significance.Cautions, .. design.Notes])));
    }

    /// <summary>Errors with the variances of the null fit. Its mean coefficients have no effect on the statistic.</summary>
    private static ErrorSource NullErrors(NullModel model, double[] roots, PValueMethod method)
    {
        double[] scales = Array.ConvertAll(roots, root => 1 / root);
        if (method == PValueMethod.MonteCarlo) return new DistributedErrors(scales);
        double[] standardized = new double[roots.Length];
        Vectors.Multiply(standardized, model.Response, roots);
        Basis weighted = model.Mean.Scaled(roots);
        weighted.Project(standardized);
        return new ResampledErrors(standardized, weighted.Leverage(), scales);
    }
}
