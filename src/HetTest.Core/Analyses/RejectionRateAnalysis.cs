using HetTest.Core.Calibration;
using HetTest.Core.Methods;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;
using HetTest.Core.Sampling;

namespace HetTest.Core.Analyses;

internal sealed record RateOutcome(
    string Method,
    double Alpha,
    double Rate,
    double StandardError,
    SimulationRun Simulation,
    ErrorShape ErrorShape,
    string Scenario,
    RowsUsed Rows,
    IReadOnlyList<double> Delta,
    double SpreadRatio,
    double? AskedRatio)
{
    /// <summary>In a <see cref="PowerTable"/>: this method and level for every ratio and size.</summary>
    public IReadOnlyList<RateOutcome> Table { get; init; } = [];
}

/// <summary>
/// How often each test rejects on a design. A simulated p-value would need a simulation within each sample; instead
/// all are judged against one reference set. For Monte Carlo that is exact, since the null distribution depends on the
/// design alone. Otherwise the set holds one resample of each sample (Giacomini, Politis and White, 2013).
/// </summary>
internal sealed class RejectionRateAnalysis(TestPlan plan, Scenario scenario, IReadOnlyList<double> levels)
{
    private const int DefaultSamples = 10_000;

    // Keeps a Monte Carlo reference set independent of the samples, although one seed drives both.
    private const int ReferencePurpose = 1;

    private static readonly HetTestException NoStatistic = new(
        ErrorId.UndefinedStatistic,
        "None of the simulated samples has a statistic, so there is no rate. " +
        "Use a simpler variance model, or another method.");

    private int Samples => plan.PValues.Replicates ?? DefaultSamples;

    public static GroupResults<RateOutcome>[] Run(
        ModelData data,
        TestPlan plan,
        Scenario scenario,
        IReadOnlyList<double> levels,
        Workload workload) =>
        Groups.Analyse<RateOutcome>(data, workload, (frame, results, share) =>
            new RejectionRateAnalysis(plan, scenario, levels).Measure(plan.DesignFor(frame), results, share));

    public void Measure(Design design, GroupResults<RateOutcome> results, Workload workload)
    {
        double[] scales = scenario.Scales(design);
        double ratio = scenario.RatioOf(scales);
        List<Attempt> attempts = Attempt.PrepareAll(plan, design, results.Log, workload);
        List<Attempt> prepared = attempts.FindAll(attempt => attempt.Test is not null);
        Queue<RejectionCounter[]> counted = new(prepared.Count == 0 ? [] : Count(prepared, design, scales, workload));
        foreach ((Method method, _, HetTestException? error) in attempts)
        {
            if (error is null) Record(method, counted.Dequeue(), design, ratio, results);
            else results.Fail(plan.ErrorOf(method, error));
        }
    }

    /// <summary>For each test, a counter for each level.</summary>
    private RejectionCounter[][] Count(List<Attempt> prepared, Design design, double[] scales, Workload workload)
    {
        ErrorSource errors = scenario.Errors(design, scales, workload);
        ErrorSource NullErrors(PValueMethod method) => method switch
        {
            PValueMethod.Bootstrap => new BootstrapOfEach(errors, design),
            PValueMethod.Permutation => new PermutationOfEach(errors, design),
            _ => new DistributedErrors(Vectors.Filled(design.N, Vectors.Norm(scales) / Math.Sqrt(design.N)))
            {
                Purpose = ReferencePurpose,
            },
        };
        CriticalValues[] criticals = new Calibrator(design, NullErrors, workload)
            .FindCriticalValues(prepared.ConvertAll(attempt => (attempt.Test!, ReferencePlan(attempt.Method))));
        RejectionCounter[][] counters = Array.ConvertAll(criticals, CountersFor);

        Simulator simulator = new(design, errors, Samples, plan.PValues.Seed);
        simulator.Run(prepared.ConvertAll(attempt => attempt.Test!), workload, (test, _, statistics) =>
        {
            foreach (RejectionCounter counter in counters[test]) counter.Add(statistics);
        });
        return counters;
    }

    private RejectionCounter[] CountersFor(CriticalValues critical) =>
        [.. levels.Select(alpha => new RejectionCounter(critical, alpha))];

    private PValuePlan ReferencePlan(Method method)
    {
        PValuePlan usual = plan.PValuePlanOf(method);
        bool isIndependent = usual.Method == PValueMethod.MonteCarlo;
        return usual with { Replicates = isIndependent ? Math.Max(Samples, Catalogue.DefaultReplicates) : Samples };
    }

    private void Record(
        Method method,
        RejectionCounter[] counters,
        Design design,
        double ratio,
        GroupResults<RateOutcome> results)
    {
        PValuePlan pValues = plan.PValuePlanOf(method);
        SimulationRun run = new(pValues.Method, Samples, pValues.Seed, counters[0].FailedCount);
        if (run.FailedCount == Samples)
        {
            results.Fail(plan.ErrorOf(method, NoStatistic));
            return;
        }
        if (run.FailedCount > Samples / 100) results.Log.Warn(new SamplesWithoutStatistic(method.Name, run));
        foreach (RejectionCounter counter in counters)
        {
            results.Add(new(
                method.Name,
                counter.Alpha,
                counter.Rate,
                counter.StandardError,
                run,
                scenario.Shape,
                scenario.Describe(design),
                RowsUsed.Of(design.Frame),
                scenario.Delta,
                ratio,
                scenario.SpreadRatio));
        }
    }

    private sealed record SamplesWithoutStatistic(string Method, SimulationRun Run) : Notice
    {
        public override string Text =>
            $"{Method} has no statistic in {Wording.Count(Run.FailedCount)} of {Wording.Count(Run.Replicates)} " +
            $"samples. {Consequence}";

        private string Consequence => Run.Method == PValueMethod.Asymptotic
            ? "Its rate is among the others, which tend to be the less extreme ones."
            : "They count as the most extreme ones; as real data, they would give an error.";
    }
}
