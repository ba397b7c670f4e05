using System.Collections;
using System.Management.Automation;
using System.Management.Automation.Language;
using HetTest.Core;
using HetTest.Core.Analyses.Predictions;

namespace HetTest.PowerShell;

/// <summary>Completes -SolveFor with the predictors of a -Fit that is already typed as a variable.</summary>
internal sealed class PredictorCompleter : IArgumentCompleter
{
    public IEnumerable<CompletionResult> CompleteArgument(
        string commandName,
        string parameterName,
        string wordToComplete,
        CommandAst commandAst,
        IDictionary fakeBoundParameters)
    {
        string typed = wordToComplete.Trim('\'', '"').Replace("''", "'");
        return
        [
            .. from name in Predictors(fakeBoundParameters["Fit"])
               where name.StartsWith(typed, StringComparison.OrdinalIgnoreCase)
               let shown = Wording.Printable(name)
               select new CompletionResult(CodeText.Argument(name), shown, CompletionResultType.ParameterValue, shown),
        ];
    }

    private static List<string> Predictors(object? fits)
    {
        try
        {
            var fit = FitArguments.Outcomes(new[] { fits }).FirstOrDefault();
            return fit is null ? [] : FitPredictor.SolvableColumns(fit.Model.Specification);
        }
        catch (HetTestException)
        {
            return [];
        }
    }
}
