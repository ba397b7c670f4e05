using System.Management.Automation;
using HetTest.Core;
using HetTest.Core.Input;
using HetTest.Core.Input.Text;

namespace HetTest.PowerShell;

/// <summary>Turns what the user typed about a file into what the library takes.</summary>
internal static class FileArguments
{
    /// <summary>The file system path of a PowerShell path, which may be relative, or on a PowerShell drive.</summary>
    public static string Resolve(PSCmdlet cmdlet, string path, bool isLiteral, ErrorId failure = ErrorId.FileNotFound)
    {
        try
        {
            PathIntrinsics paths = cmdlet.SessionState.Path;
            string literal = paths.GetUnresolvedProviderPathFromPSPath(path, out ProviderInfo provider, out _);
            if (provider.Name != "FileSystem") throw new HetTestException(failure, $"'{path}' is not in the file system. Give the path of a file.");

            // A file named data[1].csv is meant as itself more often than as a pattern.
            if (isLiteral || !WildcardPattern.ContainsWildcardCharacters(path) || File.Exists(literal)) return literal;
            var matches = paths.GetResolvedProviderPathFromPSPath(path, out _);
            return matches.Count switch
            {
                1 => matches[0],
                0 => literal,
                _ => throw Errors.InvalidParameter(
                    $"-Path '{path}' matches {matches.Count} files: {Wording.List(matches.Select(match => Path.GetFileName(match)), 5)}. Name one, or join their rows with Import-Csv and pipe them in."),
            };
        }
        catch (Exception exception) when (exception is SessionStateException or WildcardPatternException or ProviderInvocationException or ArgumentException or NotSupportedException)
        {
            throw new HetTestException(failure, $"'{path}' cannot be resolved: {exception.Message} Check the path.", exception);
        }
    }

    public static char? Delimiter(string? text) => text switch
    {
        null => null,
        "\\t" or "`t" or "tab" or "Tab" => '\t',
        { Length: 1 } when Splitter.CanDelimit(text[0]) => text[0],
        _ => throw Errors.InvalidParameter($"-Delimiter {Wording.Quote(text)} cannot be used. Give one ASCII punctuation mark, a space, or \"`t\" for a tab."),
    };

    public static System.Text.Encoding? Encoding(object? value) => value switch
    {
        null => null,
        PSObject wrapper => Encoding(wrapper.BaseObject),
        System.Text.Encoding encoding => encoding,
        _ => Encodings.FromName($"{value}"),
    };
}
