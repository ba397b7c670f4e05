using HetTest.Core.Data;
using HetTest.Core.Methods;
using HetTest.Core.Numerics;
using HetTest.Core.Regression;
using HetTest.Core.Simulation;

namespace HetTest.Core.Analyses;

/// <param name="Simulation">Null for an asymptotic p-value.</param>
internal sealed record TestOutcome(
    string Method, double Statistic, int? DegreesOfFreedom, int? DenominatorDegreesOfFreedom, double? BartlettFactor,
    double PValue, double Alpha, SimulationRun? Simulation, RowsUsed Rows, string? Note)
{
    public bool IsRejected => PValue <= Alpha;

    public bool MayBeFalseAlarm => Note?.Contains(HeavyTails.Warning) ?? false;
}

internal sealed record SimulationRun(PValueMethod Method, int Replicates, int Seed, int FailedCount);

internal sealed record RowsUsed(string? Group, int Count, int DroppedCount)
{
    public static RowsUsed Of(Frame frame) => new(frame.Group, frame.Count, frame.DroppedCount);
}

/// <summary>Runs the chosen tests on one design's observed response.</summary>
internal static class HeteroskedasticityAnalysis
{
    public static Findings<TestOutcome>[] Run(Table table, TestPlan plan, double alpha, Workload workload) =>
        Groups.Analyse<TestOutcome>(table, workload, (frame, findings, share) => Run(plan.DesignFor(frame), plan, alpha, findings, share));

    public static void Run(Design design, TestPlan plan, double alpha, Findings<TestOutcome> findings, Workload workload)
    {
        Sample observed = new SampleBlock(design, workload).Samples[0];
        List<TestPlan.Attempt> attempts = plan.Prepare(design, findings.Log, workload);
        Dictionary<TestPlan.Attempt, Tally> tallies = [];
        double[] statistics = [.. attempts.Select(attempt => attempt.Test?.Evaluate(observed) ?? double.NaN)];
        for (int i = 0; i < attempts.Count; i++)
        {
            if (!double.IsFinite(statistics[i])) attempts[i].Error ??= attempts[i].Test!.Explain(observed);
            else if (plan.PValueMethodOf(attempts[i].Method) != PValueMethod.Asymptotic) tallies[attempts[i]] = new(statistics[i]);
        }

        // Methods that need the same replicates get them from one run, and so share their fits.
        (PValueMethod Method, int Replicates) RunOf(TestPlan.Attempt attempt) => (plan.PValueMethodOf(attempt.Method), plan.PValues.Replicates ?? attempt.Method.Replicates);
        foreach (var run in tallies.Keys.GroupBy(RunOf))
        {
            Tally[] counts = [.. run.Select(attempt => tallies[attempt])];
            ErrorSource source = run.Key.Method == PValueMethod.Bootstrap
                ? new ResampledErrors(observed.Residuals, design.Leverage)
                : new DistributedErrors(Vectors.Filled(design.N, Math.Sqrt(observed.SumOfSquares / (design.N - design.K))));
            Simulator.Run(design, [.. run.Select(attempt => attempt.Test!)], source, run.Key.Replicates, plan.PValues.Seed, workload, (test, _, values) => counts[test].Add(values));
        }

        Lazy<bool> isSuspect = new(() => HeavyTails.MayExplainRejection(design, observed, alpha), isThreadSafe: false);
        for (int i = 0; i < attempts.Count; i++)
        {
            if (attempts[i] is not { Error: null, Test: { } test, Method: var method })
            {
                findings.Fail(plan.ErrorOf(attempts[i]));
                continue;
            }
            (PValueMethod how, int replicates) = RunOf(attempts[i]);
            tallies.TryGetValue(attempts[i], out Tally? tally);
            double statistic = statistics[i], p = tally?.PValue(test.Tail) ?? test.Tail.PValue(test.UpperTail(statistic), test.LowerTail(statistic));
            List<string> cautions = [.. tally?.Cautions(test.Tail, alpha) ?? []];
            if (p <= alpha && method.AssumesNormality && how != PValueMethod.Bootstrap && isSuspect.Value) cautions.Add(HeavyTails.Warning);
            cautions.ForEach(findings.Warn);
            string? negative = statistic < 0 && tally is null ? "This statistic can be negative, which is no evidence against constant variance; its p-value is then 1." : null;
            findings.Add(new(method.Name, statistic, test.DegreesOfFreedom, test.DenominatorDegreesOfFreedom, test.BartlettFactor, p, alpha,
                tally is null ? null : new(how, replicates, plan.PValues.Seed, tally.FailedCount), RowsUsed.Of(design.Frame), Groups.Note([.. cautions, negative, test.Note, .. design.Notes])));
        }
    }
}
