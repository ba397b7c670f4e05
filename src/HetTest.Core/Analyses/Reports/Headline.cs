using HetTest.Core.Diagnostics;

namespace HetTest.Core.Analyses.Reports;

/// <summary>A verdict in words.</summary>
/// <param name="Verdict">Null where none can be given.</param>
/// <param name="Statement">The answer, in a sentence.</param>
/// <param name="Reasons">What stands behind it or qualifies it, with the remedies.</param>
/// <param name="Advice">What to do next.</param>
internal sealed record Headline(Verdict? Verdict, string Statement, IReadOnlyList<string> Reasons, string Advice)
{
    public const string UseRobust =
        "Do not rely on the classical standard errors, or on limits of constant width. Use the robust standard errors";

    public const string PreferRobust =
        "Prefer the robust standard errors, which hold whether or not the spread changes.";

    public const string UseClassical =
        "The classical standard errors can be used. A test on few rows can miss a real change, so prefer the robust " +
        "ones where the two differ much.";

    /// <summary>That of one group alone, as Test-Heteroskedasticity gives it.</summary>
    public static Headline Of(Decision decision)
    {
        TestOutcome test = decision.Test;
        List<string> reasons = [.. ReasonsFor(decision)];
        bool couldNotReject = test.Verdict == Diagnostics.Verdict.NoEvidence && test.Significance.Floor > test.Alpha;
        return couldNotReject
            ? TooFewReplicates(test, "to show a change") with { Reasons = reasons }
            : new(test.Verdict, StatementOn(decision), reasons, AdviceOn(decision));
    }

    /// <summary>A simulated p-value has a floor, and a test that cannot get below it has not looked.</summary>
    /// <param name="aim">Such as "to show a change".</param>
    public static Headline TooFewReplicates(TestOutcome test, string aim)
    {
        string replicates = Wording.Count(test.Simulation!.Replicates, "replicate");
        string statement = $"There is no verdict: {replicates} cannot give a p-value small enough {aim}.";
        return new(null, statement, [], $"Run the report again with at least -Replicates {test.ReplicatesToStandOut}.");
    }

    private static string StatementOn(Decision decision) => decision.Test.Verdict switch
    {
        Diagnostics.Verdict.Heteroskedastic => decision.Test.Judgement.Finding!,
        Diagnostics.Verdict.NoEvidence => "No change of spread was found.",
        _ when decision.FindsChange => "The test finds no change of spread, but Auto does.",
        _ => "The test finds a change of spread, but Auto does not: it may be a false alarm.",
    };

    private static IEnumerable<string> ReasonsFor(Decision decision)
    {
        TestOutcome test = decision.Test;
        Judgement judgement = test.Judgement;
        if (decision.StandIn is { } standIn) yield return standIn.Text;

        IEnumerable<Notice> onVerdict = test.AllNotes.Except(test.Notes);
        if (Notice.Join(onVerdict) is { } note) yield return note;
        if (judgement.OutlierRows.Count > 0 && !judgement.Caveats.OfType<Outliers>().Any())
        {
            yield return new Outliers(judgement.OutlierRows).Text;
        }
        if (test.Verdict == Diagnostics.Verdict.Inconclusive && judgement.Finding is { } finding) yield return finding;
    }

    private static string AdviceOn(Decision decision)
    {
        TestOutcome test = decision.Test;

        // No standard error makes up for a wrong mean, a typo or correlated errors.
        bool needsMending = test.Judgement.OutlierRows.Count > 0
            || test.Judgement.Caveats.Any(caveat => caveat.Remedy.Length > 0);
        string first = needsMending ? "See to the points above first: they can distort every figure here. " : "";
        if (decision.FindsChange) return $"{first}{UseRobust}, or a model of the variance.";
        return needsMending || test.Verdict == Diagnostics.Verdict.Inconclusive ? first + PreferRobust : UseClassical;
    }
}
