using System.Globalization;
using HetTest.Core.Modelling;
using HetTest.Core.Modelling.Formulas;

namespace HetTest.Core.Analyses.Comparisons;

/// <summary>Writes the call of Get-RegressionFit that fits a candidate.</summary>
internal static class FitCommand
{
    /// <param name="call">The source and the model, as the user gave them.</param>
    public static CommandLine For(VarianceCandidate candidate, ModelData data, CommandLine call)
    {
        Formula formula = data.Formula with { VarianceTerms = candidate.Terms };
        CommandLine fit = call.For("Get-RegressionFit")
            .Without("VariancePredictor", "VarianceFunction", "VarianceExponent");
        fit = WithBaselines(WithTerms(fit, formula, data.Request), formula, data).With("Estimator", "Reml");
        if (candidate.Terms is null) fit = fit.WithSwitch("FittedValues");
        if (candidate.IsConstant) return fit;

        VarianceFunction function = candidate.Function;
        fit = fit.With("VarianceFunction", $"{function.Kind}");
        string exponent = function.Exponent.ToString("R", CultureInfo.InvariantCulture);
        return function.Exponent == 1 ? fit : fit.WithCode("VarianceExponent", exponent);
    }

    /// <summary>The call fits every group, and this keeps one.</summary>
    /// <param name="othersFail">Whether some other group may give an error, which must not stop it.</param>
    public static string ForGroup(CommandLine fit, string? group, bool othersFail)
    {
        if (group is null) return $"{fit}";
        CommandLine call = othersFail ? fit.With("ErrorAction", "SilentlyContinue") : fit;
        return $"{call} | Where-Object Group -CEQ {CodeText.Literal(group)}";
    }

    /// <summary>The dropped rows that the call would use, since they lack only columns that it does not read.</summary>
    public static int CountRegainedRows(VarianceCandidate candidate, Frame frame)
    {
        ModelData data = frame.Data;
        Formula formula = data.Formula with { VarianceTerms = candidate.Terms };
        IEnumerable<Variable> used = formula.Variables.Concat(new[] { data.Model.Weight }.OfType<Variable>());
        InputColumn[] read = [.. ColumnsOf(used).Select(data.Find)];
        InputColumn[] unread = [.. ColumnsOf(data.Formula.Variables).Except(ColumnsOf(used)).Select(data.Find)];
        if (unread.Length == 0) return 0;
        return frame.DroppedRows.Count(row => !LacksAny(read, row - 1) && LacksAny(unread, row - 1));
    }

    private static CommandLine WithTerms(CommandLine fit, Formula formula, ModelRequest request)
    {
        static bool IsColumn(Term term) => term.Variables is [{ IsPlain: true }];
        if (request.Formula is null && formula.VarianceTerms is null) return fit;
        if (request.Formula is null && formula.VarianceTerms is { Count: > 0 } terms && terms.All(IsColumn))
        {
            return fit.With("VariancePredictor", [.. terms.Select(term => term.Variables[0].Columns[0])]);
        }
        return fit.Without("Response", "Predictor", "NoIntercept").With("Formula", formula.Text);
    }

    /// <summary>A baseline for a column that the candidate leaves out would be an error.</summary>
    private static CommandLine WithBaselines(CommandLine fit, Formula formula, ModelData data)
    {
        var kept = data.Baselines.Where(pair => ColumnsOf(formula.Predictors).Contains(pair.Key)).ToList();
        return kept.Count == 0 ? fit.Without("Baseline") : fit.WithCode("Baseline", CodeText.Hashtable(kept));
    }

    private static IEnumerable<string> ColumnsOf(IEnumerable<Variable> variables) =>
        variables.SelectMany(variable => variable.Columns).Distinct();

    private static bool LacksAny(InputColumn[] columns, int row) =>
        columns.Any(column => column.Format is null ? column.CodeAt(row) < 0 : double.IsNaN(column.ValueAt(row)));
}
