using HetTest.Core.Modelling.Formulas;

namespace HetTest.Core.Modelling;

/// <summary>Calls that are valid, but mean something else in other programs, or less than they seem to.</summary>
internal static class Misunderstandings
{
    /// <summary>In R's fixest, fixed effects follow the bar. Without them, a slope may change its sign.</summary>
    public static Notice? AboutBar(BoundModel model)
    {
        Formula mean = model.Formula;
        List<Term> absent = [.. model.IgnoredTerms.Where(term => mean.Terms.All(other => other.Text != term.Text))];
        if (absent.Count == 0) return null;
        Formula effects = (mean with { Terms = absent }).WithPredictors(v => v with { IsCategory = v.IsPlain });
        Formula meant = mean with { Terms = [.. mean.Terms.Union(effects.Terms)] };
        return new Notice(
            "What follows '|' describes the variance, and is ignored here. If you mean fixed effects, as in R's " +
            $"fixest, write -Formula {CodeText.Literal(meant.Text)}.");
    }

    /// <summary>For a test that has no use of its own for the order.</summary>
    public static Notice? AboutOrder(BoundModel model)
    {
        IReadOnlyList<Term> terms = model.Formula.VarianceTerms ?? model.Formula.Terms;
        IEnumerable<string> tested = terms.SelectMany(term => term.Variables).SelectMany(variable => variable.Columns);
        if (model.OptionalOrder is not { } order || order.Columns.Intersect(tested).Any()) return null;
        Variable axis = order.IsPlain ? order : new(new Application(UnaryOperator.Functions["I"], order.Expression));
        Formula meant = model.Formula with { VarianceTerms = [.. terms, new([axis])] };
        return new Notice(
            "-OrderBy only puts the rows in order. To test whether the spread changes with " +
            $"{Wording.Quote(order.Name)}, write -Formula {CodeText.Literal(meant.Text)}.");
    }
}
