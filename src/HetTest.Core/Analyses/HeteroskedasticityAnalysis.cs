using HetTest.Core.Calibration;
using HetTest.Core.Methods;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;
using HetTest.Core.Sampling;

namespace HetTest.Core.Analyses;

internal sealed record TestOutcome(
    string Method,
    Reading Reading,
    double? BartlettFactor,
    Significance Significance,
    double Alpha,
    RowsUsed Rows,
    IReadOnlyList<Notice> Notes)
{
    public double Statistic => Reading.Statistic;

    public int? DegreesOfFreedom => (int?)Reading.Null?.DegreesOfFreedom;

    public int? DenominatorDegreesOfFreedom => (int?)Reading.Null?.DenominatorDegreesOfFreedom;

    public double PValue => Significance.PValue;

    public SimulationRun? Simulation => Significance.Simulation;

    public bool IsRejected => PValue <= Alpha;

    public bool MayBeFalseAlarm => Notes.OfType<HeavyTails>().Any();

    public string? Note => Notice.Join(Notes);
}

/// <summary>Runs the chosen tests on each group's observed response.</summary>
internal static class HeteroskedasticityAnalysis
{
    private static readonly Remark NegativeStatistic =
        new("This statistic can be negative, which is no evidence against constant variance; its p-value is then 1.");

    public static GroupResults<TestOutcome>[] Run(ModelData data, TestPlan plan, double alpha, Workload workload) =>
        Groups.Analyse<TestOutcome>(data, workload, (frame, results, share) =>
            Run(plan.DesignFor(frame), plan, alpha, results, share));

    private static void Run(Design design, TestPlan plan, double alpha, GroupResults<TestOutcome> results, Workload workload)
    {
        Sample observed = new SampleBlock(design, workload).Samples[0];
        List<Attempt> attempts = Attempt.PrepareAll(plan, design, results.Log, workload);
        double[] statistics = [.. attempts.Select(attempt => attempt.Test?.Evaluate(observed) ?? double.NaN)];
        int[] computed = [.. Enumerable.Range(0, attempts.Count).Where(i => double.IsFinite(statistics[i]))];
        ErrorSource NullErrors(PValueMethod method) => method == PValueMethod.Permutation ? new PermutedErrors(observed) : method == PValueMethod.Bootstrap
            ? new ResampledErrors(observed.Residuals, design.Leverage)
            : new DistributedErrors(Vectors.Filled(design.N, Math.Sqrt(observed.SumOfSquares / (design.N - design.K))));
        Queue<Significance> significances = new(new Calibrator(design, NullErrors, workload).Assess(
            [.. computed.Select(i => new ObservedTest(attempts[i].Test!, statistics[i], plan.PValuePlanOf(attempts[i].Method)))], alpha));
        for (int i = 0; i < attempts.Count; i++)
        {
            (Method method, PreparedTest? test, HetTestException? error) = attempts[i];
            if (!double.IsFinite(statistics[i]))
            {
                results.Fail(plan.ErrorOf(method, error ?? test!.Explain(observed)));
                continue;
            }
            Significance significance = significances.Dequeue();
            List<Notice> notes = [.. significance.Cautions];
            if (significance.PValue <= alpha && method.AssumesNormality && significance.Simulation?.Method != PValueMethod.Bootstrap && HeavyTails.MayExplainRejection(design, observed, alpha)) notes.Add(new HeavyTails());
            notes.ForEach(results.Log.Warn);
            if (statistics[i] < 0 && significance is { Simulation: null, PValue: 1 }) notes.Add(NegativeStatistic);
            Reading reading = test!.Describe(observed, statistics[i]);
            results.Add(new(method.Name, reading, test.BartlettFactor, significance, alpha, RowsUsed.Of(design.Frame), [.. notes, .. reading.Notes, .. design.Notes]));
        }
    }
}
