using HetTest.Core.Analyses.FoundModels;
using HetTest.Core.Diagnostics;
using HetTest.Core.Diagnostics.Spreads;
using HetTest.Core.Input.Cells;
using HetTest.Core.Modelling;
using HetTest.Core.Search;
using HetTest.Core.Search.Models;
using HetTest.Core.Search.Spreads;

namespace HetTest.Core.Analyses.Reports;

/// <summary>One way in which a group changed, in words.</summary>
/// <param name="Subject">Such as "Spread rises with x".</param>
/// <param name="Size">A difference or a ratio, which <paramref name="Amount"/> gives with its limits.</param>
internal sealed record Change(string Subject, double Size, string Amount, string Sentence)
{
    public bool IsOfLevel { get; init; }

    /// <summary>Null where there is no time.</summary>
    public (double Time, string Text)? Since { get; init; }

    public static Change Of(FoundStep step, ModelData data)
    {
        string since = TimeText(step, data);
        Change change = step.Kind == StepKind.Level ? OfLevel(step, data.Formula.Response!.Name) : OfSpread(step);
        return change with { Sentence = $"Since {since}, {change.Sentence}", Since = (step.Time, since) };
    }

    public static Change Of(Decision decision)
    {
        Spread spread = decision.Test.Judgement.Spread!;
        string subject = $"Spread {string.Join(" and ", spread.Changes.DefaultIfEmpty("changes"))}";
        string finding = spread.Finding(isCertain: true);
        Change change = new(subject, spread.Ratio, Times(spread.Estimate), finding);
        if (DateOfStep(spread, decision.Frame.Data) is not { } time) return change;

        string date = Threshold.DateText(time);
        return change with { Sentence = $"{finding} It changes in a step, at {date}.", Since = (time, date) };
    }

    public static string TimeText(FoundStep step, ModelData data) =>
        step.IsDate ? Threshold.DateText(step.Time) : $"{data.Model.OrderBy!.Name} {CellReader.Label(step.Time)}";

    public static string Times(SpreadEstimate ratio) =>
        ratio.Value < SpreadEstimate.Boundless ? Spread.Times(ratio) : "many times";

    private static Change OfLevel(FoundStep step, string response)
    {
        static string Rounded(double value) => ColumnFinding.Rounded(value);
        bool rises = step.Size > 0;
        (double least, double most) = rises ? (step.Lower, step.Upper) : (-step.Upper, -step.Lower);
        string amount = $"about {Rounded(Math.Abs(step.Size))} {(rises ? "higher" : "lower")} " +
            $"({Rounded(least)} to {Rounded(most)})";
        string sentence = $"{response} {(step.IsDrift ? "has steadily become" : "is")} {amount}.";
        return new(step.IsDrift ? "Level drifts" : "Level steps", step.Size, amount, sentence) { IsOfLevel = true };
    }

    private static Change OfSpread(FoundStep step)
    {
        string amount = Times(new(step.Size, step.Lower, step.Upper, step.PValue));
        string sentence = $"the spread {(step.IsDrift ? "has steadily become" : "is")} {amount} as large.";
        return new(step.IsDrift ? "Spread drifts" : "Spread steps", step.Size, amount, sentence);
    }

    /// <summary>Where the spread follows a predictor of dates as a step; otherwise null.</summary>
    private static double? DateOfStep(Spread spread, ModelData data) => spread.Chosen
        .OfType<NumberTerm>()
        .Where(term => term.Number is { IsPlain: true, Columns: [var column] } && data.IsDate(column))
        .Select(term => term.Form?.Cut)
        .FirstOrDefault();
}
