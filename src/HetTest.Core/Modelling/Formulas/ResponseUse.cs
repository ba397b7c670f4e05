namespace HetTest.Core.Modelling.Formulas;

/// <summary>
/// Finds variables that give the response away, and so contain its errors. Sharing a column is not enough:
/// I(y/x) ~ x and I(a - b) ~ I((a + b)/2) each leave a part of the response unknown.
/// </summary>
internal static class ResponseUse
{
    public static void RequireIndependentPredictors(Formula formula)
    {
        if (formula.Response is not { } response || Revealing(response, [.. formula.Predictors]) is not { } culprit)
        {
            return;
        }
        string fault = culprit.Name == response.Name
            ? "is the response, so it cannot be a predictor or a variance predictor too"
            : $"gives the response {Wording.Quote(response.Name)} away, errors and all, so it cannot be a predictor " +
              "or a variance predictor";
        throw new HetTestException(ErrorId.InvalidParameter,
            $"{Wording.Quote(culprit.Name)} {fault}. Leave it out. " +
            "To let the variance depend on the size of the response, use -FittedValues.");
    }

    /// <summary>For a parameter whose values must not depend on the errors.</summary>
    public static void WarnIfRevealing(Formula formula, Variable? variable, string parameter, Log log)
    {
        if (variable is null || formula.Response is not { } response) return;
        if (Revealing(response, [.. formula.Predictors, variable]) is null) return;
        bool isResponse = variable.IsPlain && response.Columns.Count == 1;
        string subject = isResponse
            ? $"is the response {Wording.Quote(variable.Name)}"
            : $"is made from the response {Wording.Quote(response.Name)}";
        log.WarnOfData(new Notice(
            $"{parameter} {subject}, which contains the errors themselves, so the results are biased. " +
            "Choose another column, or let the variance depend on the size of the response with -FittedValues."));
    }

    /// <summary>The variable with which all of the response is known; null if a part of it stays unknown.</summary>
    private static Variable? Revealing(Variable response, List<Variable> variables)
    {
        List<string> unknown = [.. response.Columns];
        List<Variable> suspects = variables.FindAll(variable => variable.Columns.Any(unknown.Contains));
        if (suspects.Count == 0) return null;

        // A variable that reads just one of the unknown columns makes that one known.
        while (suspects.Find(variable => variable.Columns.Count(unknown.Contains) == 1) is { } next)
        {
            unknown.RemoveAll(next.Columns.Contains);
            if (unknown.Count == 0) return next;
        }
        HashSet<string> spellings = [.. Spellings(Core(response.Expression))];
        return suspects.Find(variable => variable.Expression.Parts.Any(part => spellings.Contains(part.Text)));
    }

    /// <summary>Without the functions and constants around it: a-b, for log((a-b)/2).</summary>
    private static Expression Core(Expression expression)
    {
        List<Expression> varying = [.. expression.Operands.Where(operand => new Variable(operand).Columns.Count > 0)];
        return varying.Count == 1 ? Core(varying[0]) : expression;
    }

    /// <summary>b-a says as much as a-b, and b/a as much as a/b.</summary>
    private static IEnumerable<string> Spellings(Expression expression)
    {
        yield return expression.Text;
        if (expression is Chain { Operands: [var left, var right], Operators: [var link] })
        {
            yield return new Chain([right, left], [link]).Text;
        }
    }
}
