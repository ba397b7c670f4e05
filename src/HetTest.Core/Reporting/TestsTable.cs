using HetTest.Core.Analyses;
using HetTest.Core.Analyses.Reports;
using HetTest.Core.Diagnostics;
using static HetTest.Core.Reporting.Html;

namespace HetTest.Core.Reporting;

/// <summary>All the tests of one group, with what was said of them.</summary>
internal static class TestsTable
{
    private static readonly Html[] Headings = ["Test", "Statistic", "df", "p-value", "Verdict"];

    public static Html Render(Decision decision) => Join(
        Table("figures stacked tests", Headings, decision.Tests.Results.Select(RowOf)),
        Join(Notes(decision).Select(note => Note(WithParameters(note)))));

    private static Html RowOf(TestOutcome test)
    {
        int[] degrees = [.. new[] { test.DegreesOfFreedom, test.DenominatorDegreesOfFreedom }.OfType<int>()];
        Html simulation = test.Simulation is { } run ? Below($"{run.Method}, {Wording.Count(run.Replicates)}") : "";
        return Row(
            test.Method,
            Formats.Number(test.Statistic),
            degrees.Length == 0 ? "–" : string.Join(", ", degrees),
            Join(Formats.PValue(test.PValue), simulation),
            test.Verdict == Verdict.Heteroskedastic ? Element("strong", $"{test.Verdict}") : $"{test.Verdict}");
    }

    private static IEnumerable<string> Notes(Decision decision)
    {
        List<TestOutcome> tests = [.. decision.Tests.Results];
        if (tests.Count > 1)
        {
            yield return $"The verdict is that of {decision.Test.Method}. Among many tests, some disagree by chance.";
        }

        ILookup<string, string> methodsByNote = tests
            .SelectMany(test => test.Notes.Select(note => (note.Text, test.Method)))
            .ToLookup(pair => pair.Text, pair => pair.Method);
        foreach (IGrouping<string, string> methods in methodsByNote)
        {
            bool isOfAll = methods.Count() >= tests.Count;
            yield return isOfAll ? methods.Key : $"{string.Join(", ", methods)}: {methods.Key}";
        }

        foreach (Notice warning in decision.Tests.Log.Warnings)
        {
            bool isTold = warning is InconclusiveVerdict || methodsByNote.Contains(warning.Text);
            if (!isTold) yield return warning.Text;
        }
        if (decision.StandIn?.Reason is not null) yield break;
        foreach (HetTestException error in decision.Tests.Errors) yield return $"Not computed. {error.Message}";
    }
}
