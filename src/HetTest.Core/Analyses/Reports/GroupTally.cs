using HetTest.Core.Diagnostics;
using MathNet.Numerics.Distributions;

namespace HetTest.Core.Analyses.Reports;

/// <summary>Counts the groups' verdicts, alone and allowing for their number, and gives the headline on all.</summary>
internal sealed class GroupTally(ReportOutcome report)
{
    // So many single verdicts are no chance, even where the test's true level is twice the stated one.
    private const double Unlikely = 0.01;
    private const double LevelAllowance = 2;

    private readonly List<TestOutcome> tests = [.. report.Ranked.Select(decision => decision.Test)];

    private string Tested => Wording.Count(tests.Count, "group");

    private bool AreTooManyForChance
    {
        get
        {
            double rate = Math.Min(1, LevelAllowance * report.Alpha);
            int count = CountOf(Verdict.Heteroskedastic);
            return count > 1 && 1 - Binomial.CDF(rate, tests.Count, count - 1) < Unlikely;
        }
    }

    public Headline Summarize() => tests.Count == 0
        ? new(null, "No group could be tested.", [], "Read the reasons below.")
        : Conclude() with { Reasons = [.. Counts()] };

    /// <summary>One of the two opinions finds a change even among all the groups, and the other does not.</summary>
    private static bool IsDisputed(TestOutcome test) =>
        test.Adjusted.PValue <= test.Alpha
        || (test.Verdict == Verdict.Inconclusive && test.Adjusted.AutoPValue <= test.Alpha);

    private static string Groups(int count, string singular, string plural) =>
        count == 0 ? $"none {singular}" : $"{Wording.Count(count)} {(count == 1 ? singular : plural)}";

    private Headline Conclude()
    {
        int standing = tests.Count(test => test.StandsOut);
        if (standing > 0)
        {
            string count = standing < tests.Count ? $"at least {Wording.Count(standing)}" : "each";
            const string Advice = $"{Headline.UseRobust} in those groups, or a model of their variance.";
            return new(Verdict.Heteroskedastic, $"The spread changes in {count} of the {Tested} tested.", [], Advice);
        }
        if (tests.Find(test => test.CannotStandOut) is { } limited)
        {
            return Headline.TooFewReplicates(limited, $"to stand out among {Tested}");
        }

        int disputed = tests.Count(IsDisputed);
        if (disputed > 0 || AreTooManyForChance)
        {
            string doubt = disputed > 0
                ? $"{Wording.Count(disputed)} of the {Tested} tested may stand out, but the test and Auto disagree."
                : "No one group stands out, but more show a change than chance explains.";
            return new(Verdict.Inconclusive, doubt, [], Headline.PreferRobust);
        }
        string advice = CountOf(Verdict.NoEvidence) == tests.Count ? Headline.UseClassical : Headline.PreferRobust;
        return new(Verdict.NoEvidence, $"None of the {Tested} tested stands out.", [], advice);
    }

    private IEnumerable<string> Counts()
    {
        string changing = Groups(CountOf(Verdict.Heteroskedastic), "is", "are");
        string doubtful = Groups(CountOf(Verdict.Inconclusive), "is", "are");
        string calm = Groups(CountOf(Verdict.NoEvidence), "has", "have");
        string standing = Groups(tests.Count(test => test.StandsOut), "stands", "stand");
        yield return
            $"Of the {Tested}, each taken alone, {changing} Heteroskedastic, {doubtful} Inconclusive, and {calm} " +
            $"NoEvidence. Among several groups some verdicts are chance; allowing for that, {standing} out.";

        int replaced = report.Ranked.Count(decision => decision.StandIn is not null);
        if (replaced > 0)
        {
            IEnumerable<StandIn> standIns = report.Ranked.Select(decision => decision.StandIn).OfType<StandIn>();
            string methods = string.Join(" or ", standIns.Select(standIn => standIn.Method).Distinct());
            yield return
                $"In {Wording.Count(replaced, "group")}, {methods} stands in for {standIns.First().Wanted}, " +
                "which could not be computed.";
        }
        int untested = report.Untested.Count();
        if (untested > 0) yield return $"{Wording.Count(untested, "more group")} could not be tested.";
    }

    private int CountOf(Verdict verdict) => tests.Count(test => test.Verdict == verdict);
}
