using HetTest.Core.Calibration;
using HetTest.Core.Diagnostics;
using HetTest.Core.Methods;

namespace HetTest.Core.Analyses;

/// <summary>One test of constant variance on one group.</summary>
/// <param name="Notes">Those of the test, its p-value and the data.</param>
internal sealed record TestOutcome(
    string Method,
    Reading Reading,
    double? BartlettFactor,
    Significance Significance,
    double Alpha,
    Judgement Judgement,
    RowsUsed Rows,
    IReadOnlyList<Notice> Notes)
{
    public CommandLine? Next { get; init; }

    /// <summary>Allows for the other groups that this method tested.</summary>
    public Adjustment Adjusted { get; init; } = new(1, Significance.PValue, Judgement.AutoPValue);

    public double Statistic => Reading.Statistic;

    public int? DegreesOfFreedom => (int?)Reading.Null?.DegreesOfFreedom;

    public int? DenominatorDegreesOfFreedom => (int?)Reading.Null?.DenominatorDegreesOfFreedom;

    public double PValue => Significance.PValue;

    public SimulationRun? Simulation => Significance.Simulation;

    public bool IsRejected => PValue <= Alpha;

    public Verdict Verdict => Judgement.Verdict;

    /// <summary>Whether the variance changes even when the number of groups is allowed for, in both opinions.</summary>
    public bool StandsOut =>
        Verdict == Verdict.Heteroskedastic
        && Adjusted.PValue <= Alpha
        && (!Judgement.IsDoubted || Adjusted.AutoPValue <= Alpha);

    /// <summary>A simulated p-value has a floor, which the adjustment multiplies.</summary>
    public bool CannotStandOut => Significance.Floor * Adjusted.GroupCount > Alpha;

    /// <summary>Twice the replicates that would just do.</summary>
    public long ReplicatesToStandOut
    {
        get
        {
            double tails = Math.Round(Significance.Floor * (Simulation!.Replicates + 1));
            return (long)Math.Ceiling(2 * tails * Adjusted.GroupCount / Alpha);
        }
    }

    public IReadOnlyList<Notice> AllNotes => [.. OnVerdict(), .. Notes];

    public string? Note => Notice.Join(AllNotes);

    private IEnumerable<Notice> OnVerdict()
    {
        if (Verdict == Verdict.Heteroskedastic && !StandsOut) yield return new MayBeChance(Adjusted.GroupCount);
        if (Verdict == Verdict.Inconclusive)
        {
            yield return new SecondOpinion(Judgement);
            yield break;
        }
        foreach (Caveat caveat in Judgement.Caveats) yield return caveat;
    }
}

/// <summary>A test's p-value and Auto's, each adjusted by Holm's method across the groups.</summary>
internal sealed record Adjustment(int GroupCount, double PValue, double? AutoPValue)
{
    /// <summary>For tests that are to be taken together, in their order.</summary>
    public static Adjustment[] Across(IReadOnlyList<TestOutcome> tests)
    {
        double[] own = Holm.Adjust([.. tests.Select(test => test.PValue)]);
        double[] auto = Holm.Adjust([.. tests.Select(test => test.Judgement.AutoPValue ?? 1)]);
        Adjustment Of(TestOutcome test, int i) =>
            new(tests.Count, own[i], test.Judgement.AutoPValue is null ? null : auto[i]);
        return [.. tests.Select(Of)];
    }

    /// <summary>Adjusts the results of each method across the groups that have one.</summary>
    public static void Apply(GroupResults<TestOutcome>[] groups)
    {
        Dictionary<string, Queue<Adjustment>> byMethod = groups
            .SelectMany(group => group.Results)
            .GroupBy(test => test.Method)
            .ToDictionary(tests => tests.Key, tests => new Queue<Adjustment>(Across([.. tests])));
        foreach (GroupResults<TestOutcome> group in groups)
        {
            group.Revise(test => test with { Adjusted = byMethod[test.Method].Dequeue() });
            foreach (TestOutcome test in group.Results.Where(test => test.CannotStandOut))
            {
                group.Log.Warn(new TooFewReplicatesForGroups(test.Adjusted.GroupCount, test.ReplicatesToStandOut));
            }
        }
    }
}

internal sealed record TooFewReplicatesForGroups(int GroupCount, long Needed) : Notice
{
    public override string Text =>
        $"With so few replicates no p-value is small enough to stand out among {Wording.Count(GroupCount, "group")}. " +
        $"Use at least -Replicates {Needed}, or asymptotic p-values.";
}
