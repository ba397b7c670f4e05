using HetTest.Core.Modelling.Formulas;
using HetTest.Core.Search.Models;

namespace HetTest.Core.Analyses.Predictions;

/// <summary>The way back from a transformed response, such as log(y + 1), to what was measured.</summary>
/// <param name="Original">A column, or a calculation on several.</param>
/// <param name="Undo">Keeps the order of its arguments, so limits stay limits.</param>
internal sealed record ResponseScale(Variable Original, Func<double, double> Undo)
{
    private static readonly Dictionary<string, Func<double, double>> Inverses = new()
    {
        ["log("] = Math.Exp,
        ["log10("] = value => Math.Pow(10, value),
        ["log2("] = value => Math.Pow(2, value),
        ["log1p("] = MathNet.Numerics.SpecialFunctions.Expm1,
        ["sqrt("] = value => value < 0 ? 0 : value * value,
        ["I("] = value => value,
        ["("] = value => value,
    };

    /// <summary>Null if there is nothing to undo.</summary>
    public static ResponseScale? Of(Variable response)
    {
        if (response.IsPlain) return null;
        ResponseScale scale = new(response, value => value);
        while (scale.Peel() is { } inner) scale = inner;
        if (scale.Original.IsPlain || scale.Original.Columns.Count > 1) return scale;
        throw new HetTestException(
            ErrorId.NotApplicable,
            $"-OriginalScale cannot undo {Wording.Quote(response.Name)}. It undoes logarithms and sqrt, and " +
            "constants that are added or are positive factors. Leave it out, and convert the results yourself.");
    }

    /// <summary>The way back to the response as the user gave it; null unless a search has transformed that.</summary>
    public static ResponseScale? Of(FitOutcome fit)
    {
        if (fit.Search is not { Scale: not Scale.Identity and var scale }) return null;
        return new(new(fit.Model.Specification.Formula.Response!.Expression.Operands[0]), value => scale.Undo(value));
    }

    private static Func<double, double>? Inverse(string symbol, double constant) => symbol switch
    {
        "+" => value => value - constant,
        "-" => value => value + constant,
        "*" when constant > 0 => value => value / constant,
        "/" when constant > 0 => value => value * constant,
        _ => null,
    };

    /// <summary>Undoes the outermost operation too; null if it cannot be undone.</summary>
    private ResponseScale? Peel() => Original.Expression switch
    {
        Application { Operands: [var operand], Operation.Opening: var opening } =>
            Then(operand, Inverses.TryGetValue(opening, out var inverse) ? inverse : null),
        Fold { Function: "log" } log when log["base"] is Constant { Value: > 1 and var logBase } =>
            Then(log["x"]!, value => Math.Pow(logBase, value)),
        Chain { Operands: [Constant first, var rest], Operators: [{ Symbol: "+" or "*" } link] } =>
            Then(rest, Inverse(link.Symbol, first.Value)),
        Chain { Operands: [.., Constant last] } chain =>
            Then(WithoutLast(chain), Inverse(chain.Operators[^1].Symbol, last.Value)),
        _ => null,
    };

    private static Expression WithoutLast(Chain chain)
    {
        int kept = chain.Operands.Count - 1;
        if (kept == 1) return chain.Operands[0];
        return new Chain([.. chain.Operands.Take(kept)], [.. chain.Operators.Take(kept - 1)]);
    }

    private ResponseScale? Then(Expression inner, Func<double, double>? inverse) =>
        inverse is null ? null : new(new(inner), value => inverse(Undo(value)));
}
