using HetTest.Core.Modelling;
using HetTest.Core.Modelling.Formulas;
using HetTest.Core.Numerics;

namespace HetTest.Core.Search.Models;

/// <summary>What a search may change.</summary>
[Flags]
internal enum SearchParts
{
    Scale = 1,
    Curves = 2,
    Interactions = 4,
    Spread = 8,
    Steps = 16,
    All = Scale | Curves | Interactions | Spread | Steps,
}

/// <summary>The rival changes to one part of a model.</summary>
internal delegate IEnumerable<Candidate> Move(Trial current);

/// <summary>The changes that a search may make to a model's terms. None takes away one of the user's.</summary>
internal sealed class Moves
{
    private readonly GivenModel given;
    private readonly Timeline? timeline;

    public Moves(SearchRows rows, Timeline? timeline)
    {
        given = rows.Given;
        this.timeline = timeline;
        IEnumerable<Term> alone = Terms.Union(given.VarianceTerms).Where(term => term.Variables.Count == 1);
        Predictors = [.. alone.Select(term => new Predictor(term.Variables[0], rows))];
    }

    public Predictor[] Predictors { get; }

    private IReadOnlyList<Term> Terms => given.Formula.Terms;

    private IEnumerable<Predictor> InMean => Predictors.Where(predictor => Terms.Contains(predictor.Shapes[0].Term));

    public IEnumerable<Move> Of(SearchParts parts) =>
    [
        .. parts.HasFlag(SearchParts.Curves) ? InMean.Select(Curves) : [],
        .. parts.HasFlag(SearchParts.Curves) ? InMean.Where(MayJump).SelectMany(each => each.Jumps).Select(Jump) : [],
        .. parts.HasFlag(SearchParts.Interactions) ? InMean.SelectMany(Interactions) : [],
        .. parts.HasFlag(SearchParts.Spread) ? Spreads() : [],
        .. parts.HasFlag(SearchParts.Steps) && timeline is not null ? Steps(timeline) : [],
    ];

    /// <summary>The moves that no score test can judge, since the fit may give their rows no weight.</summary>
    public IEnumerable<Move> Unscreened(SearchParts parts)
    {
        if (!parts.HasFlag(SearchParts.Steps) || timeline is null) yield break;
        if (given.Formula.HasIntercept) yield return current => Episodes(current, StepKind.Level, timeline);
        yield return current => Episodes(current, StepKind.Spread, timeline);
    }

    /// <summary>Null stands for no term, so that this adds and takes away too.</summary>
    private static Term[] Replace(Term[] terms, Term? old, Term? next) =>
        old is null ? [.. terms, next!] : [.. terms.Select(term => term == old ? next : term).OfType<Term>()];

    private static Term[] Toggled(Term[] terms, Term term) =>
        terms.Contains(term) ? [.. terms.Except([term])] : [.. terms, term];

    private Move Curves(Predictor predictor) => current =>
    {
        Candidate model = current.Candidate;
        Shape old = predictor.In(model.Mean)!;
        return predictor.Shapes.Where(next => next != old).Select(next => Reshaped(model, old, next));
    };

    /// <summary>The interactions that the search added follow the new shape.</summary>
    private Candidate Reshaped(Candidate model, Shape old, Shape next)
    {
        Variable Follow(Variable variable) =>
            variable == old.Straight ? next.Straight : variable == old.Variable ? next.Variable : variable;
        Term Reshape(Term term) =>
            term.Variables.Count == 1 || Terms.Contains(term) ? term : new([.. term.Variables.Select(Follow)]);
        return model with { Mean = Array.ConvertAll(Replace(model.Mean, old.Term, next.Term), Reshape) };
    }

    /// <summary>A jump in time is a step.</summary>
    private bool MayJump(Predictor predictor) => timeline is null || !predictor.IsReadBy(timeline.Trend);

    /// <summary>A jump in the mean at some value, as at a tariff's threshold; or the end of it.</summary>
    private Move Jump(Term jump) => current =>
        Terms.Contains(jump) ? [] : [current.Candidate with { Mean = Toggled(current.Candidate.Mean, jump) }];

    /// <summary>With each earlier predictor that the user's model does not join it to already.</summary>
    private IEnumerable<Move> Interactions(Predictor predictor)
    {
        bool IsJoined(Predictor other) => Terms.Any(term => predictor.IsReadBy(term) && other.IsReadBy(term));
        IEnumerable<Predictor> others = InMean.TakeWhile(other => other != predictor).Where(other => !IsJoined(other));
        return others.Select(other => Interaction(other, predictor));
    }

    /// <summary>None, the product of the straight forms, or that of the curves.</summary>
    private static Move Interaction(Predictor one, Predictor other) => current =>
    {
        Candidate model = current.Candidate;
        Shape first = one.In(model.Mean)!;
        Shape second = other.In(model.Mean)!;
        List<Term?> products = [null, new([first.Straight, second.Straight])];
        if (one.IsCategory || other.IsCategory) products.Add(new([first.Variable, second.Variable]));

        Term? old = products.Find(term => model.Mean.Contains(term));
        return products.Except([old]).Select(next => model with { Mean = Replace(model.Mean, old, next) });
    };

    private IEnumerable<Move> Spreads()
    {
        foreach (Predictor predictor in Predictors.Where(each => each.SuitsSpread)) yield return Spread(predictor);
        if (given.VarianceTerms.Count == 0 && Terms.Count > 1) yield return FittedSpreads;
    }

    private Move Spread(Predictor predictor) => current =>
    {
        Candidate model = current.Candidate with { FittedSpread = null };
        Term? old = Array.Find(predictor.SpreadTerms, term => model.Spread.Contains(term));
        List<Term?> terms = [.. predictor.SpreadTerms.Where(term => MayJump(predictor) || !Candidate.IsJump(term))];
        if (!given.VarianceTerms.Contains(predictor.SpreadTerms[0])) terms.Add(null);
        return terms.Except([old]).Select(next => model with { Spread = Replace(model.Spread, old, next) });
    };

    private static IEnumerable<Candidate> FittedSpreads(Trial current)
    {
        Candidate model = current.Candidate;
        if (model.Steps.Any(step => step.Kind == StepKind.Spread)) return [];

        List<VarianceKind?> kinds = [null, VarianceKind.Exponential];
        bool isPositive = model.Scale != Scale.Logarithm && Vectors.Range(current.Fit.Means()).Least > 0;
        if (isPositive) kinds.Add(VarianceKind.Power);
        return kinds.Except([model.FittedSpread]).Select(kind => model with { Spread = [], FittedSpread = kind });
    }

    private IEnumerable<Move> Steps(Timeline times)
    {
        if (given.Formula.HasIntercept) yield return current => NewSteps(current, StepKind.Level, times);
        yield return current => NewSteps(current, StepKind.Spread, times);
        yield return current => current.Candidate.Steps.Select(current.Candidate.Without);
        yield return current =>
            from step in current.Candidate.Steps
            let moved = times.Redated(step, current.Fit, current.Candidate.Steps)
            where moved != step
            select current.Candidate.Without(step).With(moved);
    }

    /// <summary>A stretch must beat a single step and a drift, either of which also lifts a cumulative sum.</summary>
    private IEnumerable<Candidate> Episodes(Trial current, StepKind kind, Timeline times)
    {
        Candidate model = kind == StepKind.Level ? current.Candidate : WithSpreadTerms(current.Candidate);
        List<Candidate> episodes = [.. times.Episodes(current, kind).Select(model.With)];
        return episodes.Count == 0 ? [] : [.. episodes, .. NewSteps(current, kind, times)];
    }

    /// <summary>One more step, or a drift more or fewer.</summary>
    private IEnumerable<Candidate> NewSteps(Trial current, StepKind kind, Timeline times)
    {
        Candidate model = kind == StepKind.Level ? current.Candidate : WithSpreadTerms(current.Candidate);
        if (times.Likeliest(current, kind, model.Steps) is { } step) yield return model.With(step);
        if (Predictors.Any(predictor => predictor.IsReadBy(times.Trend))) yield break;

        Term drift = times.Trend;
        if (kind == StepKind.Level) yield return model with { Mean = Toggled(model.Mean, drift) };
        else if (given.Function == new VarianceFunction())
        {
            yield return model with { Spread = Toggled(model.Spread, drift) };
        }
    }

    /// <summary>The fitted value allows no other variance term beside it, so the predictors take its place.</summary>
    private Candidate WithSpreadTerms(Candidate model)
    {
        if (model.FittedSpread is null) return model;

        IEnumerable<Shape> shapes = InMean.Where(each => each.SuitsSpread).Select(each => each.In(model.Mean)!);
        return model with { FittedSpread = null, Spread = [.. shapes.Select(shape => new Term([shape.Straight]))] };
    }
}
