using HetTest.Core.Calibration;

namespace HetTest.Core.Analyses;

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
