using HetTest.Core.Data;
using HetTest.Core.Methods;
using HetTest.Core.Numerics;
using HetTest.Core.Regression;
using HetTest.Core.Simulation;

namespace HetTest.Core.Analyses;

internal sealed record Hypothesis(IReadOnlyDictionary<string, double> Mean, IReadOnlyDictionary<string, double> Variance, double Alpha, PValueOptions PValues);

internal sealed record HypothesisOutcome(
    string Hypothesis, double Statistic, double UncorrectedStatistic, double BartlettFactor, int DegreesOfFreedom,
    double PValue, double UncorrectedPValue, double Alpha, SimulationRun? Simulation, RowsUsed Rows, string? Note);

/// <summary>Tests a hypothesis about coefficients on the observed response.</summary>
internal static class HypothesisAnalysis
{
    public static Findings<HypothesisOutcome>[] Run(Table table, VarianceFunction function, Hypothesis hypothesis, Workload workload) =>
        Groups.Analyse<HypothesisOutcome>(table, workload, (frame, findings, share) => Run(new Design(frame, function, spareRows: 2), hypothesis, findings, share));

    private static void Run(Design design, Hypothesis hypothesis, Findings<HypothesisOutcome> findings, Workload workload)
    {
        NullModel model = new(design, hypothesis.Mean, hypothesis.Variance);
        CoefficientTest test = new(design, model);
        Sample observed = new SampleBlock(design, workload).Samples[0];
        CoefficientTest.Fit fit = test.TryFit(observed, out int row) ?? throw (row >= 0 ? MaximumCheck.Failure(design, row) : new HetTestException(ErrorId.NegativeVariance,
            $"The hypothesis ({model.Description}) makes the variance of some rows zero or negative, which the Linear variance function does not allow. " +
            "Choose -VarianceCoefficient values that keep it positive, or use -VarianceFunction Exponential."));
        double factor = BartlettTerm.Factor(fit.Correction, model.DegreesOfFreedom), statistic = fit.Ratio / factor, p = test.UpperTail(statistic);

        SimulationRun? run = null;
        List<string> cautions = [];
        if (hypothesis.PValues.Method is { } method and not PValueMethod.Asymptotic)
        {
            Tally tally = new(statistic);
            int replicates = hypothesis.PValues.Replicates ?? Catalogue.DefaultReplicates;
            Simulator.Run(design, [test], NullErrors(model, fit.Roots, method), replicates, hypothesis.PValues.Seed, workload, (_, _, values) => tally.Add(values));
            (p, run) = (tally.PValue(Tail.Upper), new(method, replicates, hypothesis.PValues.Seed, tally.FailedCount));
            cautions.AddRange(tally.Cautions(Tail.Upper, hypothesis.Alpha));
        }
        cautions.ForEach(findings.Warn);
        findings.Add(new(model.Description, statistic, fit.Ratio, factor, model.DegreesOfFreedom, p, test.UpperTail(fit.Ratio), hypothesis.Alpha, run,
            RowsUsed.Of(design.Frame), Groups.Note([.. cautions, .. design.Notes])));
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
