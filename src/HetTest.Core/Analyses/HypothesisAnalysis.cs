using HetTest.Core.Calibration;
using HetTest.Core.Diagnostics;
using HetTest.Core.Fitting;
using HetTest.Core.Methods;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;
using HetTest.Core.Sampling;

namespace HetTest.Core.Analyses;

/// <summary>Tests a hypothesis about coefficients on the observed response.</summary>
internal static class HypothesisAnalysis
{
    public static GroupResults<HypothesisOutcome>[] Run(
        ModelData data,
        VarianceFunction function,
        Hypothesis hypothesis,
        Workload workload) =>
        Groups.Analyse<HypothesisOutcome>(data, workload, (frame, results, share) =>
        {
            Design design = new(frame, function, spareRows: hypothesis.Wald is null ? 2 : 1);
            BoundHypothesis bound = new(design, hypothesis);
            HypothesisOutcome outcome = hypothesis.Wald is { } options
                ? WaldAnalysis.Test(design, bound, options, hypothesis.Alpha, share)
                : LikelihoodRatio(design, bound, hypothesis, share);
            outcome = WithChecks(outcome, design, hypothesis, share);
            foreach (Notice warning in outcome.Warnings) results.Log.Warn(warning);
            results.Add(outcome);
        });

    private static HypothesisOutcome WithChecks(
        HypothesisOutcome outcome,
        Design design,
        Hypothesis hypothesis,
        Workload workload)
    {
        FitOptions options = hypothesis.Wald ?? new(Estimator.MaximumLikelihood, Covariance.Classical);
        InferenceChecks checks = new(design, options, workload);
        List<Notice> warnings = [.. outcome.Warnings, .. checks.Warnings];
        if (hypothesis.Variance.Count > 0 && outcome.Simulation?.Method != PValueMethod.Bootstrap)
        {
            Notice? onFewRows = outcome.Simulation is null ? VarianceCoefficientWarning.OnFewRows(design, 0.2) : null;
            if ((VarianceCoefficientWarning.OnTails(checks.Caveats) ?? onFewRows) is { } doubt)
            {
                warnings.Add(new($"{doubt.Text} For other hypotheses, use -PValueMethod Bootstrap."));
            }
        }
        return outcome with { Warnings = warnings, Notes = [.. checks.Notes, .. outcome.Notes] };
    }

    private static HypothesisOutcome LikelihoodRatio(
        Design design,
        BoundHypothesis bound,
        Hypothesis hypothesis,
        Workload workload)
    {
        NullModel model = new(design, bound.Mean, bound.Variance);
        (CoefficientTest test, CoefficientTest.Fit fit) = FitBoth(design, model, bound, workload);
        double factor = BartlettTerm.Factor(fit.Correction, model.DegreesOfFreedom);
        double statistic = fit.Ratio / factor;

        Calibrator calibrator = new(design, method => NullErrors(model, fit.Roots, method), workload);
        ObservedTest observed = new(test, statistic, hypothesis.PValues.Plan());
        Significance significance = calibrator.Assess([observed], hypothesis.Alpha)[0];
        List<Notice> warnings = [.. significance.Warnings, .. bound.Notes];
        if (VarianceModelWarning.Find(design, bound, significance.PValue, hypothesis.Alpha, workload) is { } notice)
        {
            warnings.Add(notice);
        }
        return new()
        {
            Hypothesis = bound.Description,
            Statistic = statistic,
            UncorrectedStatistic = fit.Ratio,
            BartlettFactor = factor,
            DegreesOfFreedom = model.DegreesOfFreedom,
            PValue = significance.PValue,
            UncorrectedPValue = Calibrator.PValue(test.Null!, fit.Ratio),
            Alpha = hypothesis.Alpha,
            Simulation = significance.Simulation,
            Rows = RowsUsed.Of(design.Frame),
            Notes = design.Notes,
            Warnings = warnings,
        };
    }

    private static (CoefficientTest Test, CoefficientTest.Fit Fit) FitBoth(
        Design design,
        NullModel model,
        BoundHypothesis bound,
        Workload workload)
    {
        try
        {
            CoefficientTest test = new(design, model);
            Sample observed = new SampleBlock(design, workload).Samples[0];
            if (test.TryFit(observed, out int row) is { } fit) return (test, fit);
            throw row >= 0 ? MaximumCheck.Failure(design, row) : NegativeVariance(bound);
        }
        catch (HetTestException error) when (error.Id == ErrorId.NoMaximum && bound.Variance.Count == 0)
        {
            throw new HetTestException(error.Id, $"{error.Message} Here, -Covariance HC3 gives such a test.", error);
        }
    }

    private static HetTestException NegativeVariance(BoundHypothesis bound) => new(
        ErrorId.NegativeVariance,
        $"The hypothesis ({bound.Description}) makes the variance of some rows zero or negative, " +
        "which the Linear variance function does not allow. " +
        "Choose -VarianceCoefficient values that keep it positive, or use -VarianceFunction Exponential.");

    /// <summary>Errors with the variances of the null fit. Its mean coefficients do not affect the statistic.</summary>
    private static ErrorSource NullErrors(NullModel model, double[] roots, PValueMethod method)
    {
        double[] scales = Array.ConvertAll(roots, root => 1 / root);
        if (method == PValueMethod.MonteCarlo) return new DistributedErrors(scales);
        double[] standardized = Vectors.Product(model.Response, roots);
        Basis weighted = model.Mean.Scaled(roots);
        weighted.Project(standardized);
        return new ResampledErrors(standardized, weighted.Leverage(), scales);
    }
}
