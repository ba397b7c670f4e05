using System.Collections;
using System.Management.Automation;
using System.Management.Automation.Language;
using HetTest.Core;
using HetTest.Core.Analyses.Predictions;
using HetTest.Core.Input;
using HetTest.Core.Methods;

namespace HetTest.PowerShell;

/// <summary>
/// Completes the names of methods, encodings and sheets, and the predictors of a -Fit that is typed as a variable.
/// Any other parameter, -Term among them, gets the columns of a -Path that is already typed.
/// </summary>
internal sealed class NameCompleter : IArgumentCompleter
{
    private static readonly string[] CommonEncodings =
        ["utf8", "unicode", "bigendianunicode", "utf32", "windows-1250", "windows-1251", "windows-1252", "shift_jis"];

    public IEnumerable<CompletionResult> CompleteArgument(
        string commandName,
        string parameterName,
        string wordToComplete,
        CommandAst commandAst,
        IDictionary fakeBoundParameters)
    {
        string typed = wordToComplete.Trim('\'', '"').Replace("''", "'");
        IEnumerable<string> names = Candidates(parameterName, fakeBoundParameters)
            .Where(name => name.Length > 0 && name.StartsWith(typed, StringComparison.OrdinalIgnoreCase));
        return [.. names.Distinct().Select(Completion)];
    }

    private static CompletionResult Completion(string name)
    {
        string shown = Wording.Printable(name);
        return new(CodeText.Argument(name), shown, CompletionResultType.ParameterValue, shown);
    }

    private static IEnumerable<string> Candidates(string parameter, IDictionary bound)
    {
        try
        {
            return parameter switch
            {
                "Method" => Catalogue.Names,
                "SolveFor" => Predictors(bound["Fit"]),
                "Encoding" => CommonEncodings,
                "WorksheetName" => TypedFile(bound)?.SheetNames() ?? [],
                _ => TypedFile(bound)?.ColumnNames() ?? [],
            };
        }
        catch (Exception exception) when (exception is HetTestException or RuntimeException)
        {
            return [];
        }
    }

    private static DataFile? TypedFile(IDictionary bound)
    {
        string? Given(string parameter) => bound[parameter]?.ToString();

        // As in the cmdlets, a name such as data[1].csv is tried as itself before it is tried as a pattern.
        string? path = Resolve("LiteralPath", Given("LiteralPath") ?? Given("Path")) ?? Resolve("Path", Given("Path"));
        if (path is null) return null;

        char? delimiter = FileArguments.Delimiter(Given("Delimiter"));
        return new(path, delimiter, FileArguments.Encoding(bound["Encoding"]), Given("WorksheetName"));
    }

    /// <summary>Resolves against the session's current location, which is not the process's.</summary>
    private static string? Resolve(string parameter, string? path)
    {
        if (path is null) return null;
        using var shell = System.Management.Automation.PowerShell.Create(RunspaceMode.CurrentRunspace);
        shell.AddCommand("Convert-Path").AddParameter(parameter, path).AddParameter("ErrorAction", "Ignore");
        var found = shell.Invoke<string>();
        return found.Count == 1 ? found[0] : null;
    }

    private static List<string> Predictors(object? fits) =>
        FitArguments.Outcomes(new[] { fits }).FirstOrDefault() is { } fit
            ? FitPredictor.SolvableColumns(fit.Model.Specification)
            : [];
}
