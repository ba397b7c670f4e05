using HetTest.Core.Diagnostics;
using HetTest.Core.Input.Cells;
using HetTest.Core.Modelling;
using HetTest.Core.Modelling.Formulas;
using HetTest.Core.Numerics;
using HetTest.Core.Search;
using HetTest.Core.Search.Models;
using static HetTest.Core.Analyses.FoundModels.ColumnFinding;

namespace HetTest.Core.Analyses.FoundModels;

/// <summary>A sentence for each thing that a search found, in the units of the user's response.</summary>
internal sealed class Findings
{
    private readonly ModelSearch search;
    private readonly Candidate model;
    private readonly FitOutcome fit;
    private readonly Profiles profiles;
    private readonly string response;

    public Findings(ModelSearch search, Candidate model, FitOutcome fit, FoundStep[] steps)
    {
        this.search = search;
        this.model = model;
        this.fit = fit;
        profiles = new(fit.Model, search.Rows.Frame);
        response = Wording.Printable(search.Rows.Given.Formula.Response!.Name);

        IEnumerable<string?> sentences =
        [
            .. model.Steps.Zip(steps, Describe),
            .. OfMean(),
            .. Brought.Select(term => Candidate.IsJump(term) ? OfJump(term) : OfInteraction(term)),
            .. OfSpread(),
            model == search.Plain ? "No other model that was tried does clearly better than the one you gave." : null,
            OfOutliers(),
            .. new LimitComparison(search.Rows, fit, model.Scale).Sentences(),
        ];
        Text = string.Join(" ", sentences.OfType<string>());
    }

    public string Text { get; }

    private IEnumerable<Term> Brought => model.Mean.Except(search.Plain.Mean);

    private static IEnumerable<string> ColumnsOf(IEnumerable<Term> terms) =>
        terms.SelectMany(term => term.Variables).SelectMany(variable => variable.Columns).Distinct();

    private ColumnFinding Along(string column) => new(profiles, column, model.Scale);

    private double Coefficient(Term term) => fit.Coefficients.First(estimate => estimate.Term == term.Name).Estimate;

    private string Describe(Step step, FoundStep found)
    {
        string time = Wording.Printable(search.Timeline!.Time.Name);
        string number = found.Time % 1 == 0 ? CellReader.Label(found.Time) : Wording.Number(found.Time);
        string since = found.IsDate ? Threshold.DateText(found.Time) : $"{time} {number}";
        if (step.Kind == StepKind.Spread) return $"Since {since} the spread is {Times(found.Size)} times as large.";

        string direction = found.Size > 0 ? "higher" : "lower";
        string percent = model.Scale == Scale.Logarithm
            ? $" ({Rounded(100 * Math.Abs(Math.Exp(Coefficient(step.Term)) - 1))}%)"
            : "";
        return $"Since {since}, {response} is {Rounded(Math.Abs(found.Size))}{percent} {direction}.";
    }

    private IEnumerable<string> OfMean()
    {
        List<string> flat = [];
        foreach (string column in ColumnsOf(model.Mean))
        {
            bool hasJump = ColumnsOf(Brought.Where(Candidate.IsJump)).Contains(column);
            bool interacts = Partners(column).Count > 0;
            foreach (Profiles held in Settings(column))
            {
                string? clause = new ColumnFinding(held, column, model.Scale).OfMean(hasJump);
                if (held != profiles) clause ??= $"shows no clear change with {Wording.Printable(column)}";
                if (clause is not null) yield return $"{Held(column, held)}{response} {clause}.";
                else if (!hasJump && !interacts) flat.Add(Wording.Printable(column));
            }
        }
        if (flat.Count > 0) yield return $"{response} shows no clear change with {Wording.Phrases(flat, most: 10)}.";
    }

    /// <summary>A number's effect is told for each level of a small category that it interacts with.</summary>
    private IEnumerable<Profiles> Settings(string column)
    {
        const int MostLevels = 5;
        ModelSpecification specification = profiles.Specification;
        CategoryInput? partner = specification.Stored.Categories
            .FirstOrDefault(each => each.Levels.Count <= MostLevels && Partners(column).Contains(each.Name));
        if (partner is null || specification.Labels.Contains(column)) return [profiles];
        return partner.Levels.Select(level => profiles.With(partner.Name, level));
    }

    /// <summary>The columns that this one interacts with.</summary>
    private List<string> Partners(string column) =>
        [.. ColumnsOf(model.Mean.Where(term => ColumnsOf([term]).Contains(column))).Where(other => other != column)];

    /// <summary>Where an effect depends on other columns, a sentence must say which values it speaks of.</summary>
    private string Held(string column, Profiles setting)
    {
        ModelSpecification specification = profiles.Specification;
        string Typical(string other)
        {
            if (specification.Labels.Contains(other)) return Wording.Quote(setting.TypicalLabel(other));

            NumericInput input = specification.Numbers[specification.PlaceOfNumber(other)];
            return Label(profiles.TypicalNumber(other), input.Format.Kind, input.Most - input.Least);
        }

        List<string> held = Partners(column).ConvertAll(other => $"{Wording.Printable(other)} is {Typical(other)}");
        return held.Count == 0 ? "" : $"Where {Wording.Phrases(held)}, ";
    }

    private string? OfJump(Term term)
    {
        if (term.Variables[0].Expression.Operands[0].Operands is not [var number, var bound]) return null;

        // On a transformed scale the size depends on the level, so it is that at the jump where that is known.
        string column = term.Variables[0].NumericColumns[0];
        double at = number is ColumnValue ? bound.Evaluate(profiles.Row(column, 0))[0] : profiles.TypicalNumber(column);
        if (profiles.At(profiles.Row(column, at)) is not { Mean: var level }) return null;

        double size = model.Scale.Undo(level) - model.Scale.Undo(level - Coefficient(term));
        return $"{response} {(size > 0 ? "jumps" : "drops")} by {Rounded(Math.Abs(size))} " +
            $"where {Wording.Printable(new Variable(number).Name)} reaches {bound.Text.Trim('"')}.";
    }

    private string? OfInteraction(Term term)
    {
        if (term.Variables is not [var one, var other]) return null;
        if (profiles.Specification.IsCategory(one)) (one, other) = (other, one);
        string Names(Variable variable) => Wording.Printable(string.Join(" and ", variable.Columns));
        return $"How {response} changes with {Names(one)} depends on {Names(other)}.";
    }

    private IEnumerable<string> OfSpread()
    {
        List<string> clauses = [.. ColumnsOf(model.Spread).Select(column => Along(column).OfSpread()).OfType<string>()];
        if (model.FittedSpread is not null) clauses.Add(WithLevel());

        if (model.Scale != Scale.Identity)
        {
            string course = model.Scale == Scale.Logarithm ? "in proportion to" : "with the square root of";
            string name = model.Scale == Scale.Logarithm ? "logarithm" : "square root";
            yield return clauses.Count == 0 && search.Rows.Leads.FindsChange
                ? $"The spread grows {course} {response}, so the model is for its {name}."
                : $"The model is for the {name} of {response}.";
        }
        else if (clauses.Count == 0 && !model.Steps.Any(step => step.Kind == StepKind.Spread))
        {
            string beyond = search.Rows.Given.RootWeights is null ? "" : " beyond that of the weights";
            string sentence = search.Rows.Leads.FindsChange
                ? $"The spread changes{beyond}, but no model of that clearly improves the limits."
                : $"No change in the spread was found{beyond}.";
            if (search.SeeksSpread) yield return sentence;
        }

        string subject = model.Scale == Scale.Identity ? "The spread" : "On that scale the spread";
        foreach (string clause in clauses) yield return $"{subject} {clause}.";
    }

    private string WithLevel()
    {
        double[] fitted = [.. search.Rows.Indexes.Select(row => fit.Observations.Fitted[row])];
        Array.Sort(fitted);
        (double low, double high) = (Sorting.Quantile(fitted, 0.05), Sorting.Quantile(fitted, 0.95));
        double Deviation(double mean) =>
            fit.Model.Deviation([1, model.FittedSpread == VarianceKind.Power ? Math.Log(mean) : mean]);
        string Level(double mean) => Rounded(model.Scale.Undo(mean), model.Scale.Undo(high) - model.Scale.Undo(low));

        bool grows = Deviation(high) > Deviation(low);
        (double quiet, double noisy) = grows ? (low, high) : (high, low);
        return $"{(grows ? "grows" : "shrinks")} with {response} itself: " +
            $"it is {Times(Deviation(noisy) / Deviation(quiet))} times as large at {Level(noisy)} as at {Level(quiet)}";
    }

    private string? OfOutliers()
    {
        if (fit.OutlierRows.Count == 0) return null;

        Outliers outliers = new(fit.OutlierRows);
        return $"{Wording.Capital(outliers.Cause)}, to which the fit gives little weight. {outliers.Remedy}";
    }
}
