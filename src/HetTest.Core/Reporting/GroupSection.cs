using HetTest.Core.Analyses;
using HetTest.Core.Analyses.Verdicts;
using HetTest.Core.Fitting;
using HetTest.Core.Input;
using HetTest.Core.Input.Cells;
using HetTest.Core.Modelling;
using static HetTest.Core.Reporting.Html;

namespace HetTest.Core.Reporting;

/// <summary>The part of a report that covers one group, or all the rows if there are no groups.</summary>
/// <param name="heading">The tag of this section's headings.</param>
internal sealed class GroupSection(Design design, GroupResults<TestOutcome> findings, string heading, Workload workload)
{
    /// <summary>The verdict in a sentence, and what to do next.</summary>
    /// <param name="adjusted">The p-value that allows for the other groups, if there are any.</param>
    public static Html Verdict(TestOutcome test, string response, double? adjusted = null)
    {
        double p = adjusted ?? test.PValue;
        string figure = (adjusted is null ? "" : "adjusted ") + PEquals(p), spread = $"the variance of the errors in {response}";
        (string style, string verdict, string advice) =
            p > test.Alpha ? ("calm", $"There is no evidence that {spread} changes ({figure}).",
                "The classical standard errors can be used. A test on few rows can miss a real change, so prefer the robust ones where the two differ much.")
            : test.Verdict == Analyses.Verdicts.Verdict.Inconclusive ? ("alert", $"The test finds that {spread} is not constant ({figure}), but this may be a false alarm.",
                "A few unusually large errors can mislead this test, and a test that allows for them finds nothing. Check those rows, and use the robust standard errors, which hold either way.")
            : ("alert", $"{Capital(spread)} is not constant ({figure}).",
                "Do not rely on the classical standard errors, or on p-values and intervals made from them. Use the robust ones; " +
                "or the weighted estimates, which are more precise if the lines in the spread plots follow the points.");
        return Box(style, verdict, advice);
    }

    public static Html Box(string style, string verdict, string advice) =>
        Element($"div class=\"verdict {style}\"", Element("p", Element("strong", verdict)), Element("p", "What to do next: " + advice));

    /// <param name="pointBudget">How many points all its plots may show together.</param>
    public Html Render(int number, int pointBudget)
    {
        List<Html> remarks = [];
        FitOutcome? TryFit(Estimator estimator, Covariance covariance, string label)
        {
            try
            {
                return FitAnalysis.Fit(design, new(estimator, covariance), workload);
            }
            catch (HetTestException error)
            {
                remarks.Add(Element("p class=\"note\"", $"There are no {label}. {error.Message}"));
                return null;
            }
        }
        FitOutcome classical = FitAnalysis.Fit(design, new(Estimator.LeastSquares, Covariance.Classical), workload);
        FitOutcome? robust = TryFit(Estimator.LeastSquares, design.Leverage.Max() < MaximumCheck.LeverageOne ? Covariance.HC3 : Covariance.HC1, "robust standard errors");
        FitOutcome? weighted = TryFit(Estimator.Reml, Covariance.Classical, "weighted estimates");
        List<Plot> plots = [.. DiagnosticPlots.Of(design, classical, weighted)];
        return Join(
            Element(heading, findings.Group is null ? "Tests" : "Tests of this group alone, without adjustment"), Tests(),
            Element(heading, "Coefficients"), Coefficients(classical, robust, weighted), Join(remarks),
            Element(heading, "Plots"), Element("div class=\"plots\"", plots.Select((plot, i) => plot.Render(100 * number + i, Math.Min(1500, pointBudget / plots.Count)))),
            plots.Count < DiagnosticPlots.MostSpreadPlots + 2 ? "" : Element("p class=\"note\"", $"At most {DiagnosticPlots.MostSpreadPlots} variance predictors are plotted."),
            Element(heading, "Rows"), Rows(design.Frame));
    }

    private static Html Rows(Frame frame) =>
        Element("p", $"{Wording.Count(frame.Count, "row")} used; {Wording.Count(frame.DroppedCount)} dropped for a missing cell in a column of the model.");

    private static Html Coefficients(FitOutcome classical, FitOutcome? robust, FitOutcome? weighted)
    {
        static Html Cell(FitOutcome? fit, int j) => fit?.Coefficients[j] is not { } c ? "–" : Join(
            $"{Number(c.Estimate)} ", Element("span", $"± {Number(c.StandardError)}"), new Html("<br>"),
            Element("span class=\"note\"", c.PValue is { } p ? PEquals(p) : "no p-value"));
        return Join(
            Table("figures", ["Term", "Classical", $"Robust ({robust?.Options.Covariance ?? Covariance.HC3})", "Weighted (REML)"],
                classical.Coefficients.Select((c, j) => new[] { c.Term, Cell(classical, j), Cell(robust, j), Cell(weighted, j) })),
            Element("p class=\"note\"", "Each cell is an estimate ± its standard error, and the p-value for its being zero. Classical assumes constant variance. " +
                "Robust keeps the same estimates, with standard errors that hold without it. Weighted models the variance, and gives noisy rows less say."));
    }

    private Html Tests() => Join(
        Table("figures", ["Test", "Statistic", "df", "p-value", "Variance"], findings.Results.Select(test => new Html[]
        {
            test.Method,
            Number(test.Statistic),
            test.DegreesOfFreedom is null ? "–" : $"{test.DegreesOfFreedom}{(test.DenominatorDegreesOfFreedom is null ? "" : ", ")}{test.DenominatorDegreesOfFreedom}",
            Join(PValue(test.PValue), test.Simulation is { } run ? Join(new Html("<br>"), Element("span class=\"note\"", $"{run.Method}, {Wording.Count(run.Replicates)}")) : ""),
            test.IsRejected ? Element("strong", "Not constant") : "No evidence of change",
        })),
        Join(findings.Results.Where(test => test.Note is not null).GroupBy(test => test.Note, (note, tests) => $"{string.Join(", ", tests.Select(test => test.Method))}: {note}")
            .Concat(findings.Errors.Select(error => $"Not computed. {error.Message}"))
            .Concat(findings.Log.Warnings.Where(warning => !findings.Results.Any(test => test.Notes.Contains(warning))).Select(warning => warning.Text))
            .Select(remark => Element("p class=\"note\"", remark))));
}
