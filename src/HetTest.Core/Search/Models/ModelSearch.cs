using HetTest.Core.Fitting.Robust;
using HetTest.Core.Modelling;
using HetTest.Core.Modelling.Formulas;

namespace HetTest.Core.Search.Models;

/// <summary>
/// A stepwise search for the model that best predicts each row from the others, less a penalty for all that it adds
/// to the user's. Each scale of the response has a search of its own. Score tests screen the candidates, and only the
/// most promising are fitted.
/// </summary>
internal sealed class ModelSearch
{
    private const int MostRounds = 8;
    private const int FitsPerMove = 2;

    // A score test can understate a candidate's worth by about this much.
    private const double Slack = 3;

    private const double Tolerance = 0.02;

    private readonly Penalty penalty;
    private readonly Move[] moves;
    private readonly Move[] unscreened;
    private readonly Workload workload;

    public ModelSearch(SearchRows rows, SearchParts parts, Workload workload)
    {
        GivenModel given = rows.Given;
        this.workload = workload;
        parts = Allowed(parts, given);
        SeeksSpread = parts.HasFlag(SearchParts.Spread);
        Rows = rows;
        Timeline = given.Frame.Data.Model.OrderBy is { } order ? new(Rows.Frame, order) : null;
        Moves all = new(Rows, Timeline);
        moves = [.. all.Of(parts)];
        unscreened = [.. all.Unscreened(parts)];
        penalty = new(Plain, all.Predictors.Length, Rows.Count, Timeline?.Trend, Rows.Leads);

        Scale[] scales = parts.HasFlag(SearchParts.Scale) ? ScalesOf(given) : [Scale.Identity];
        Trial[] trials = new Trial[2 * scales.Length];
        workload.ForEach("Searching for the model", scales.Length, () => index =>
        {
            trials[2 * index] = Start(scales[index] == Scale.Identity ? Plain : Plain with { Scale = scales[index] });
            trials[2 * index + 1] = Improve(trials[2 * index]);
        });
        double bound = Score(trials[0]) - Penalty.ForAnyChange;
        IEnumerable<Trial> better = trials.Distinct().Where(trial => Score(trial) < bound);
        Finalists = [.. better.Prepend(trials[0]).OrderBy(FinalScore).Select(trial => trial.Candidate)];
    }

    public bool SeeksSpread { get; }

    public SearchRows Rows { get; }

    /// <summary>Of <see cref="Rows"/>; null without -OrderBy.</summary>
    public Timeline? Timeline { get; }

    /// <summary>The user's own model.</summary>
    public Candidate Plain => Rows.Given.Plain;

    /// <summary>The best first. The user's own model is among them.</summary>
    public Candidate[] Finalists { get; }

    /// <summary>On what the user's model kept the search from trying.</summary>
    public List<Notice> Notes { get; } = [];

    /// <summary>Only for a response as it was measured: a transformed one shows that the user has chosen.</summary>
    private static Scale[] ScalesOf(GivenModel given)
    {
        static bool IsArithmetic(Expression part) =>
            part is ColumnValue or Constant or Chain or Application { Operation.Opening: "(" or "I(" or "-" };

        Variable response = given.Formula.Response!;
        if (!response.Expression.Parts.All(IsArithmetic) || given.Formula.Offsets.Count > 0) return [Scale.Identity];

        double least = given.Frame.Numbers(response).Min();
        if (least > 0) return [Scale.Identity, Scale.Logarithm, Scale.SquareRoot];
        return least == 0 ? [Scale.Identity, Scale.SquareRoot] : [Scale.Identity];
    }

    private SearchParts Allowed(SearchParts parts, GivenModel given)
    {
        if (!given.Formula.HasIntercept)
        {
            parts &= SearchParts.Spread | SearchParts.Steps;
            Notes.Add(new("A model without a constant keeps its mean as given, so only the spread was searched."));
        }
        if (given.Function.Kind != VarianceKind.Exponential)
        {
            parts &= ~(SearchParts.Scale | SearchParts.Spread);
            Notes.Add(new("With -VarianceFunction, the response's scale and the variance terms stay as given."));
        }
        return parts;
    }

    private double Score(Trial trial) =>
        trial.Deviance + penalty.Of(trial.Candidate, trial.Fit.Model, trial.Autocorrelation);

    /// <summary>
    /// The deviance weighs each row's error by its own spread, and so overlooks limits that are absurd for a few.
    /// The interval score does not. Its logarithm counts half as much as that of a standard deviation would.
    /// </summary>
    private double FinalScore(Trial trial) => Score(trial) + Rows.Count * Math.Log(trial.IntervalScore());

    private Trial Start(Candidate plain)
    {
        RobustRows response = new(Rows.Frame, Rows.Given.FormulaOf(plain));
        RobustModel model = Rows.ModelOf(plain)!;
        return new(plain, RobustFit.FromScratch(response, model, new bool[Rows.Count], Tolerance, workload), Timeline);
    }

    /// <summary>In each round, the moves that promise most come first.</summary>
    private Trial Improve(Trial current)
    {
        for (int round = 0; round < MostRounds; round++)
        {
            Trial before = current;
            foreach (Move move in unscreened) current = Best(current, Rivals(move, current));

            Trial start = current;
            var promising =
                from move in moves
                let rivals = Screen(move, start)
                where rivals.Count > 0
                orderby rivals[0].Forecast
                select (move, rivals);
            foreach ((Move move, List<Rival> rivals) in promising)
            {
                current = Best(current, current == start ? rivals : Screen(move, current));
            }
            if (current == before) break;
        }
        return current;
    }

    private IEnumerable<Rival> Rivals(Move move, Trial current) =>
        from candidate in move(current)
        let model = Rows.ModelOf(candidate)
        where model is not null
        select new Rival(candidate, model, Forecast: 0);

    /// <summary>The candidates that are worth a fit, the best first.</summary>
    private List<Rival> Screen(Move move, Trial current)
    {
        workload.ThrowIfCancelled();
        double bound = Score(current) + Slack;
        IEnumerable<Rival> rivals =
            from rival in Rivals(move, current)
            let cost = penalty.Of(rival.Candidate, rival.Model, current.Autocorrelation)
            let forecast = current.Forecast(rival.Model) + cost
            where forecast < bound
            orderby forecast
            select rival with { Forecast = forecast };
        return [.. rivals.Take(FitsPerMove)];
    }

    private Trial Best(Trial current, IEnumerable<Rival> rivals)
    {
        static int Redundant(RobustFit fit) => fit.Beta.Length - fit.Mean.Rank + fit.Gamma.Length - fit.Variance.Rank;

        Trial best = current;
        foreach (Rival rival in rivals)
        {
            Trial trial = new(rival.Candidate, current.Fit.Refit(rival.Model, Tolerance), Timeline);
            if (Redundant(trial.Fit) <= Redundant(current.Fit) && Score(trial) < Score(best)) best = trial;
        }
        return best;
    }

    private sealed record Rival(Candidate Candidate, RobustModel Model, double Forecast);
}
