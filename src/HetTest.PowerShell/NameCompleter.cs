using System.Collections;
using System.Management.Automation;
using System.Management.Automation.Language;
using HetTest.Core;
using HetTest.Core.Input;
using HetTest.Core.Methods;

namespace HetTest.PowerShell;

/// <summary>Completes method names, and the column and sheet names of a -Path that is already typed.</summary>
internal sealed class NameCompleter : IArgumentCompleter
{
    public IEnumerable<CompletionResult> CompleteArgument(string commandName, string parameterName, string wordToComplete, CommandAst commandAst, IDictionary fakeBoundParameters)
    {
        string typed = wordToComplete.Trim('\'', '"');
        return [.. Candidates(parameterName, fakeBoundParameters).Distinct()
            .Where(name => name.StartsWith(typed, StringComparison.OrdinalIgnoreCase))
            .Select(name => new CompletionResult(CodeText.Argument(name), name, CompletionResultType.ParameterValue, name))];
    }

    private static IEnumerable<string> Candidates(string parameter, IDictionary bound)
    {
        if (parameter == "Method") return Catalogue.Names;
        if (parameter == "Encoding") return ["utf8", "unicode", "bigendianunicode", "utf32", "windows-1250", "windows-1251", "windows-1252", "shift_jis"];
        string? Given(string name) => bound[name]?.ToString();
        if ((Given("LiteralPath") ?? Given("Path")) is not { } path) return [];
        try
        {
            // This resolves against the session's current location, which is not the process's.
            using var shell = System.Management.Automation.PowerShell.Create(RunspaceMode.CurrentRunspace);
            if (shell.AddCommand("Convert-Path").AddParameter(Given("LiteralPath") is null ? "Path" : "LiteralPath", path).Invoke<string>() is not { Count: 1 } found) return [];
            DataFile file = new(found[0], FileArguments.Delimiter(Given("Delimiter")), FileArguments.Encoding(bound["Encoding"]), Given("WorksheetName"));
            return parameter == "WorksheetName" ? file.SheetNames() : file.ColumnNames();
        }
        catch (Exception exception) when (exception is HetTestException or RuntimeException)
        {
            return [];
        }
    }
}
