using System.Globalization;
using HetTest.Core.Calibration;
using HetTest.Core.Diagnostics;
using HetTest.Core.Diagnostics.Spreads;
using HetTest.Core.Input.Cells;
using HetTest.Core.Modelling;
using HetTest.Core.Search.Spreads;

namespace HetTest.Core.Analyses;

/// <summary>The standard deviation at To over that at From. Each of those is a level, a number or a date.</summary>
internal sealed record SpreadChange(SpreadTerm Term, object From, object To, SpreadEstimate Ratio)
{
    /// <summary>Holm's, among the effects of one group.</summary>
    public double AdjustedPValue { get; init; }

    /// <summary>A sentence without its capital.</summary>
    public string Text => Term is ProductTerm
        ? $"in {Term.Name}, one factor's step makes the other's ratio {Size}."
        : $"as {Term.Name} goes from {Quoted(From)} to {Quoted(To)}, the spread becomes {Size}.";

    private string Size => Ratio.Value switch
    {
        >= SpreadEstimate.Boundless => "many times as large, from next to none",
        <= 1 / SpreadEstimate.Boundless => "next to none",
        _ => $"{Spread.Times(Ratio)} as large",
    };

    public static string Written(object place) => place switch
    {
        double number => Math.Abs(number) is >= 1000 and < 1e17
            ? number.ToString("0.#", CultureInfo.InvariantCulture)
            : number.ToString("G4", CultureInfo.InvariantCulture),
        DateTime date => date.ToString("yyyy-MM-dd HH:mm", CultureInfo.InvariantCulture).Replace(" 00:00", ""),
        _ => (string)place,
    };

    private static string Quoted(object place) => place is string level ? Wording.Quote(level) : Written(place);
}

internal sealed record SpreadAtLevel(SpreadTerm Term, object At, SpreadEstimate Deviation);

/// <param name="Overall">The test's ratio, from the quietest rows to the noisiest.</param>
internal sealed record SpreadOutcome(
    string Finding,
    IReadOnlyList<SpreadChange> Effects,
    IReadOnlyList<SpreadAtLevel> Levels,
    SpreadEstimate Overall,
    double ConfidenceLevel,
    IReadOnlyList<int> OutlierRows,
    RowsUsed Rows,
    IReadOnlyList<Notice> Notes);

/// <summary>How much the spread changes with each variance term, with limits.</summary>
internal sealed class SpreadAnalysis
{
    // With fewer residual degrees of freedom for each variance coefficient, the terms are not fitted together.
    private const double DegreesPerCoefficient = 3.5;
    private const int MostTold = 3;

    private readonly Diagnosis diagnosis;
    private readonly Spread spread;
    private readonly double level;
    private readonly List<SpreadChange> effects = [];
    private readonly List<SpreadAtLevel> levels = [];

    private SpreadAnalysis(Diagnosis diagnosis, double level)
    {
        this.diagnosis = diagnosis;
        this.level = level;
        spread = diagnosis.Spread;
    }

    public static GroupResults<SpreadOutcome>[] Run(
        ModelData data,
        VarianceFunction function,
        bool usesFittedValues,
        double level,
        Workload workload) =>
        Groups.Analyse<SpreadOutcome>(data, workload, (frame, results, share) =>
            results.Add(Of(new Design(frame, function, spareRows: 2, usesFittedValues, share), level, share)));

    public static SpreadOutcome Of(Design design, double level, Workload workload)
    {
        int coefficients = Math.Min(design.Z.Length, 2);
        design.RequireRows(design.K + coefficients + 2, "a ratio of spreads in this model");
        Diagnosis diagnosis = Diagnosis.Of(design, workload);
        if (diagnosis.Mean.LacksFit)
        {
            throw new HetTestException(ErrorId.PerfectFit,
                "The rows follow a curve so closely that what is left is its misfit, and not noise. " +
                "Give the curve in -Formula, or check that the response is measured and not computed.");
        }
        SpreadOutcome outcome = new SpreadAnalysis(diagnosis, level).Measure();
        return outcome with { Rows = RowsUsed.Of(design.Frame), Notes = [.. outcome.Notes, .. design.Notes] };
    }

    private SpreadOutcome Measure()
    {
        IReadOnlyList<SpreadTerm> terms = spread.Terms;
        bool areTooMany = spread.Errors.DegreesOfFreedom < DegreesPerCoefficient * terms.Sum(term => term.Width);
        SpreadEstimator? joint = terms.Count > 1 && areTooMany ? null : spread.Fit(terms);
        bool areAlone = terms.Count > 1 && joint is not { KeepsAll: true };
        foreach (SpreadTerm term in terms) Add(term, areAlone ? spread.Fit([term]) : joint!);

        // A level whose rows have the mean to themselves has no residuals.
        string[] unknown = [.. levels.Where(each => each.Deviation.IsUnknown).Select(each => $"{each.At}")];
        levels.RemoveAll(each => each.Deviation.IsUnknown);
        effects.RemoveAll(effect => effect.Ratio.IsUnknown);

        double[] adjusted = Holm.Adjust(effects.ConvertAll(effect => effect.Ratio.PValue));
        List<SpreadChange> all = [.. effects.Select((effect, j) => effect with { AdjustedPValue = adjusted[j] })];
        SpreadEstimate overall = spread.EstimateAt(level);
        RowsUsed rows = RowsUsed.Of(diagnosis.Design.Frame);
        string finding = Finding(all, overall);
        return new(finding, all, levels, overall, level, diagnosis.OutlierRows, rows, [.. Notes(areAlone, unknown)]);
    }

    private void Add(SpreadTerm term, SpreadEstimator fit)
    {
        TermValues values = fit.ValuesOf(term);
        List<(Place From, Place To)> steps = [.. term.Steps(values)];
        if ((term as NumberTerm)?.Turn(values, place => fit.Effect(term, place)) is { } turn) steps.Add(turn);
        foreach ((Place from, Place to) in steps)
        {
            effects.Add(new(term, Shown(term, from.Name), Shown(term, to.Name), fit.Ratio(term, from, to, level)));
        }
        IReadOnlyList<Place> places = term.Levels(values);
        SpreadAtLevel At(Place place, SpreadEstimate size) =>
            new(term, Shown(term, place.Name), size.Times(spread.Unit));
        levels.AddRange(places.Zip(fit.Deviations(term, places, spread.Outliers, level), At));
    }

    /// <summary>A column of dates holds days.</summary>
    private object Shown(SpreadTerm term, object place)
    {
        if (term is not NumberTerm { Number: { IsPlain: true, Columns: [var column] } }) return place;
        Frame frame = diagnosis.Design.Frame;
        if (!frame.Data.IsDate(column)) return place;

        bool areWhole = frame.Numbers(column).All(days => days % 1 == 0);
        double seconds = Days.Seconds * (areWhole ? Math.Round((double)place) : (double)place);
        return new DateTime(1970, 1, 1).AddSeconds(Math.Round(seconds));
    }

    private string Finding(List<SpreadChange> all, SpreadEstimate overall)
    {
        List<SpreadChange> ranked = [.. all.OrderBy(effect => effect.Ratio.PValue)];
        List<SpreadChange> clear = ranked.FindAll(effect => effect.AdjustedPValue <= 1 - level);
        bool isPlain = spread.Chosen is [{ Width: 1 }] || spread.Fit(spread.Chosen).IsOneWay;
        List<string> sentences = [.. clear.Take(MostTold).Select(effect => Wording.Capital(effect.Text))];
        if (diagnosis.FindsChange && !isPlain) sentences.Insert(0, spread.Finding(isCertain: true, overall));
        if (clear.Count > MostTold) sentences.Add($"Effects has {clear.Count - MostTold} more that are clear.");
        if (sentences.Count > 0) return string.Join(" ", sentences);
        return ranked.Count == 0
            ? "These rows give no ratio of spreads."
            : $"No term clearly changes the spread. The strongest sign is that {ranked[0].Text}";
    }

    private IEnumerable<Notice> Notes(bool areAlone, string[] unknown)
    {
        if (unknown.Length > 0)
        {
            yield return new(
                $"Too few rows show the spread at {Wording.List(unknown, 5)}, so no figure is given for it. " +
                "If that is a baseline, choose another with -Baseline.");
        }
        if (areAlone)
        {
            yield return new(
                $"These rows cannot carry all {spread.Terms.Count} variance terms at once, so each was tested " +
                "alone. One that changes the spread can then make another seem to: name the few that stand out " +
                "with -VariancePredictor, to test them together.");
        }
        foreach (NumberTerm term in spread.Terms.OfType<NumberTerm>())
        {
            if (term.Form is not { } form) continue;
            string cut = form.Cut is { } value ? $", at {SpreadChange.Written(Shown(term, value))}" : "";
            yield return new($"The spread is taken to follow {term.Name} {form.Words}{cut}.");
        }

        List<string> allowances = diagnosis.Mean.Allowances;
        if (spread.Errors.AreCoarse) allowances.Add("a response with many ties");
        else if (!spread.AreErrorsNormal) allowances.Add("errors that may be heavy-tailed or skewed");
        yield return new(allowances.Count == 0
            ? "The errors look normal, and the limits assume so."
            : $"The limits allow for {Wording.Phrases(allowances)}.");
        if (diagnosis.OutlierRows.Count > 0)
        {
            Outliers outliers = new(diagnosis.OutlierRows);
            yield return new(
                $"{Wording.Capital(outliers.Cause)}, which the standard deviations leave out. {outliers.Remedy}");
        }
        if (diagnosis.Design.RootWeights is not null) yield return new("Standard deviations are for a weight of 1.");
    }
}
