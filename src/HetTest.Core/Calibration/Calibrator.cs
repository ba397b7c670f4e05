using HetTest.Core.Methods;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;
using HetTest.Core.Sampling;

namespace HetTest.Core.Calibration;

/// <summary>How p-values are to be found; null where the user has not said.</summary>
internal sealed record PValueOptions(
    PValueMethod? Method = null,
    int? Replicates = null,
    int Seed = Simulator.DefaultSeed)
{
    /// <summary>The user's choices over a test's defaults. A test that must be simulated stays so.</summary>
    public PValuePlan Plan(PValueMethod usual = PValueMethod.Asymptotic, int replicates = Catalogue.DefaultReplicates)
    {
        PValueMethod method = Method is null or PValueMethod.Asymptotic ? usual : Method.Value;
        return new(method, Replicates ?? replicates, Seed);
    }
}

/// <summary>How one test's null distribution is found. An asymptotic plan has no use for the other two.</summary>
internal sealed record PValuePlan(PValueMethod Method, int Replicates, int Seed)
{
    public bool Simulates => Method != PValueMethod.Asymptotic;
}

internal sealed record ObservedTest(PreparedTest Test, double Statistic, PValuePlan Plan);

/// <param name="FailedCount">The replicates with no statistic.</param>
internal sealed record SimulationRun(PValueMethod Method, int Replicates, int Seed, int FailedCount);

/// <param name="Floor">The smallest p-value that any data could have had.</param>
/// <param name="Simulation">Null for an asymptotic p-value.</param>
internal sealed record Significance(
    double PValue,
    double Floor,
    SimulationRun? Simulation,
    IReadOnlyList<Notice> Warnings);

/// <summary>Turns statistics into p-values, and levels into critical values, for tests on one design.</summary>
/// <param name="nullErrors">Gives the errors that each kind of simulation draws.</param>
internal sealed class Calibrator(Design design, Func<PValueMethod, ErrorSource> nullErrors, Workload workload)
{
    public static double PValue(Distribution distribution, double statistic, Tail tail = Tail.Upper)
    {
        double lower = tail == Tail.Upper ? 1 : distribution.LowerTail(statistic);
        return PValue(tail, distribution.UpperTail(statistic), lower);
    }

    public static double PValue(Tail tail, double upper, double lower) => tail switch
    {
        Tail.Upper => upper,
        Tail.Lower => lower,
        _ => Math.Min(1, 2 * Math.Min(upper, lower)),
    };

    /// <summary>Each test's p-value. Tests with the same plan share one simulation, and so its fits.</summary>
    /// <param name="alpha">The level, which decides whether too few replicates deserve a warning.</param>
    public Significance[] Assess(IReadOnlyList<ObservedTest> tests, double alpha) =>
        ByPlan<ObservedTest, Significance>(tests, test => test.Plan, (plan, batch) =>
            plan.Simulates ? Simulate(batch, plan, alpha) : batch.Select(Asymptotic));

    /// <summary>Each test's rejection regions. Those of a simulated p-value come from one reference set.</summary>
    public CriticalValues[] FindCriticalValues(IReadOnlyList<(PreparedTest Test, PValuePlan Plan)> tests) =>
        ByPlan(tests, pair => pair.Plan, (plan, batch) =>
        {
            PreparedTest[] prepared = [.. batch.Select(pair => pair.Test)];
            double[][]? references = plan.Simulates ? SimulatorFor(plan).Collect(prepared, workload) : null;
            return prepared.Select((test, i) => new CriticalValues(test, references?[i]));
        });

    private static Significance Asymptotic(ObservedTest observed) =>
        new(PValue(observed.Test.Null!, observed.Statistic, observed.Test.Tail), 0, null, []);

    /// <summary>Solves the items of each plan together, and returns the answers in the items' order.</summary>
    private static TAnswer[] ByPlan<TItem, TAnswer>(
        IReadOnlyList<TItem> items,
        Func<TItem, PValuePlan> planOf,
        Func<PValuePlan, TItem[], IEnumerable<TAnswer>> solve)
    {
        TAnswer[] answers = new TAnswer[items.Count];
        foreach (IGrouping<PValuePlan, int> batch in Enumerable.Range(0, items.Count).GroupBy(i => planOf(items[i])))
        {
            int[] places = [.. batch];
            TAnswer[] solved = [.. solve(batch.Key, Array.ConvertAll(places, place => items[place]))];
            for (int i = 0; i < places.Length; i++) answers[places[i]] = solved[i];
        }
        return answers;
    }

    private IEnumerable<Significance> Simulate(ObservedTest[] batch, PValuePlan plan, double alpha)
    {
        Tally[] tallies = Array.ConvertAll(batch, observed => new Tally(observed.Statistic, observed.Test.Tail));
        PreparedTest[] tests = Array.ConvertAll(batch, observed => observed.Test);
        SimulatorFor(plan).Run(tests, workload, (test, _, statistics) => tallies[test].Add(statistics));
        return tallies.Select(tally => new Significance(
            tally.PValue,
            tally.Floor,
            new(plan.Method, plan.Replicates, plan.Seed, tally.FailedCount),
            [.. tally.Warnings(alpha)]));
    }

    private Simulator SimulatorFor(PValuePlan plan) => new(design, nullErrors(plan.Method), plan.Replicates, plan.Seed);
}

/// <summary>Holm's step-down adjustment, which keeps the chance of any false alarm among many at the level.</summary>
internal static class Holm
{
    /// <summary>The adjusted p-values, in the order given.</summary>
    public static double[] Adjust(IReadOnlyList<double> pValues)
    {
        double[] adjusted = new double[pValues.Count];
        double highest = 0;
        int left = pValues.Count;
        foreach (int test in Enumerable.Range(0, pValues.Count).OrderBy(test => pValues[test]))
        {
            highest = Math.Max(highest, Math.Min(1, left * pValues[test]));
            adjusted[test] = highest;
            left--;
        }
        return adjusted;
    }
}
