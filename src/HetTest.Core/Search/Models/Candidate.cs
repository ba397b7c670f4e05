using HetTest.Core.Modelling;
using HetTest.Core.Modelling.Formulas;

namespace HetTest.Core.Search.Models;

/// <summary>What is done to the user's response. Saved fits hold these names.</summary>
internal enum Scale
{
    Identity,
    SquareRoot,
    Logarithm,
}

/// <summary>Saved fits hold these names.</summary>
internal enum StepKind
{
    Level,
    Spread,
}

/// <summary>A change that lasts from some time on.</summary>
/// <param name="Time">The bound in its term.</param>
/// <param name="Term">The condition that is true from then on.</param>
internal sealed record Step(StepKind Kind, double Time, Term Term);

/// <summary>A model that the search may try.</summary>
/// <param name="Mean">Its terms but for the steps.</param>
/// <param name="Spread">Its variance terms but for the steps.</param>
internal sealed record Candidate(Scale Scale, Term[] Mean, Term[] Spread)
{
    /// <summary>How the variance follows the fitted value, in place of any terms; null if it does not.</summary>
    public VarianceKind? FittedSpread { get; init; }

    /// <summary>In the order of time.</summary>
    public Step[] Steps { get; init; } = [];

    public Term[] MeanTerms => [.. Mean, .. TermsOf(StepKind.Level)];

    public Term[] SpreadTerms => [.. Spread, .. TermsOf(StepKind.Spread)];

    /// <summary>For a term of the mean that the search brought.</summary>
    public static bool IsJump(Term term) => term.Variables is [{ IsCondition: true }];

    public Candidate With(params Step[] more) => this with { Steps = [.. Steps.Concat(more).OrderBy(s => s.Time)] };

    public Candidate Without(Step step) => this with { Steps = [.. Steps.Where(other => other != step)] };

    private IEnumerable<Term> TermsOf(StepKind kind) =>
        Steps.Where(step => step.Kind == kind).Select(step => step.Term);
}

internal static class Scales
{
    public static Variable ApplyTo(this Scale scale, Variable variable) => scale switch
    {
        Scale.SquareRoot => new(new Application(UnaryOperator.Functions["sqrt"], variable.Expression)),
        Scale.Logarithm => new(new Application(UnaryOperator.Functions["log"], variable.Expression)),
        _ => variable,
    };

    /// <summary>The column that an expression puts on this scale; null if it does anything else.</summary>
    public static string? ColumnIn(this Scale scale, Expression expression) =>
        expression.Operands is [ColumnValue value] && scale.ApplyTo(new(value)).Text == expression.Text
            ? value.Column
            : null;

    /// <summary>The response that has this value on the scale.</summary>
    public static double Undo(this Scale scale, double value) => scale switch
    {
        Scale.SquareRoot => value < 0 ? 0 : value * value,
        Scale.Logarithm => Math.Exp(value),
        _ => value,
    };

    /// <summary>The response's standard deviation, by the delta method, from its level and that on the scale.</summary>
    public static double Deviation(this Scale scale, double level, double deviation) => deviation * scale switch
    {
        Scale.SquareRoot => Math.Max(2 * level, deviation),
        Scale.Logarithm => Math.Exp(level),
        _ => 1,
    };
}
