using HetTest.Core.Calibration;
using HetTest.Core.Diagnostics;
using HetTest.Core.Methods;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;
using HetTest.Core.Sampling;

namespace HetTest.Core.Analyses;

/// <summary>Runs the chosen tests on one group's observed response.</summary>
internal sealed class HeteroskedasticityAnalysis(Design design, TestPlan plan, double alpha, Workload workload)
{
    private const int ManyRows = 5000;

    private static readonly Notice NegativeStatistic =
        new("This statistic can be negative, which is no evidence against constant variance; its p-value is then 1.");

    private readonly Sample observed = new SampleBlock(design, workload).Samples[0];

    // Another thread diagnoses a large design while the methods are computed.
    private readonly Lazy<Diagnosis> diagnosis = design.N < ManyRows
        ? new(() => Diagnosis.Of(design, workload))
        : workload.Ahead(aside => Diagnosis.Of(design, aside));

    public Diagnosis Diagnosis => diagnosis.Value;

    public static GroupResults<TestOutcome>[] Run(ModelData data, TestPlan plan, double alpha, Workload workload)
    {
        GroupResults<TestOutcome>[] groups = Groups.Analyse<TestOutcome>(data, workload, (frame, results, share) =>
            new HeteroskedasticityAnalysis(plan.DesignFor(frame, share), plan, alpha, share).AddTo(results));
        if (groups.Length > 1) Adjustment.Apply(groups);
        return groups;
    }

    public void AddTo(GroupResults<TestOutcome> results)
    {
        Judge judge = new(design, diagnosis, plan.Options, alpha);
        List<(Attempt Attempt, double Statistic)> evaluated =
            Attempt.PrepareAll(plan, design, results.Log, workload).ConvertAll(Evaluate);
        List<ObservedTest> computed = [];
        foreach (((Method method, PreparedTest? test, HetTestException? error), double statistic) in evaluated)
        {
            if (error is null) computed.Add(new(test!, statistic, plan.PValuePlanOf(method)));
        }
        Queue<Significance> significances = new(new Calibrator(design, NullErrors, workload).Assess(computed, alpha));

        foreach (((Method method, PreparedTest? test, HetTestException? error), double statistic) in evaluated)
        {
            if (error is not null)
            {
                results.Fail(plan.ErrorOf(method, error));
                continue;
            }
            TestOutcome outcome = Conclude(method, test!, statistic, significances.Dequeue(), judge);
            foreach (Notice warning in outcome.Significance.Warnings) results.Log.Warn(warning);
            foreach (Notice warning in outcome.Reading.Warnings) results.Log.Warn(warning);
            if (outcome.Verdict == Verdict.Inconclusive) results.Log.Warn(new InconclusiveVerdict());
            results.Add(outcome);
        }
    }

    private (Attempt Attempt, double Statistic) Evaluate(Attempt attempt)
    {
        if (attempt.Test is not { } test) return (attempt, double.NaN);
        double statistic = test is Auto ? Auto.StatisticOf(Diagnosis.Evidence) : test.Evaluate(observed);
        return (double.IsFinite(statistic) ? attempt : attempt with { Error = test.Explain(observed) }, statistic);
    }

    private ErrorSource NullErrors(PValueMethod method)
    {
        if (method == PValueMethod.Bootstrap) return new ResampledErrors(observed.Residuals, design.Leverage);
        if (method == PValueMethod.Permutation) return new PermutedErrors(observed);
        double deviation = Math.Sqrt(observed.SumOfSquares / (design.N - design.K));
        return new DistributedErrors(Vectors.Filled(design.N, deviation));
    }

    private TestOutcome Conclude(
        Method method,
        PreparedTest test,
        double statistic,
        Significance significance,
        Judge judge)
    {
        Reading reading =
            test is Auto ? Auto.Describe(Diagnosis.Evidence!, Diagnosis.Mean) : test.Describe(observed, statistic);
        List<Notice> notes = [.. significance.Warnings, .. reading.Warnings];
        bool isNegativeChiSquared = statistic < 0 && test.Null is ChiSquaredDistribution;
        if (isNegativeChiSquared && significance.Simulation is null) notes.Add(NegativeStatistic);
        notes.AddRange([.. reading.Notes, .. design.Notes]);

        Judgement judgement = judge.Decide(method, test, significance);
        RowsUsed rows = RowsUsed.Of(design.Frame);
        return new(method.Name, reading, test.BartlettFactor, significance, alpha, judgement, rows, notes)
        {
            Next = plan.ModelCall is { } call ? NextStep.After(judgement, call, design) : null,
        };
    }
}
