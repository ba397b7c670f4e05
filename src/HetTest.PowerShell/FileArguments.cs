using System.Collections.ObjectModel;
using System.Management.Automation;
using HetTest.Core;
using HetTest.Core.Input;
using HetTest.Core.Input.Text;

namespace HetTest.PowerShell;

/// <summary>Turns what the user typed about a file into what the library takes.</summary>
internal static class FileArguments
{
    private const int MostFilesNamed = 5;

    /// <summary>The file system path of a PowerShell path, which may be relative, or on a PowerShell drive.</summary>
    public static string Resolve(PSCmdlet cmdlet, string path, bool isLiteral, ErrorId failure = ErrorId.FileNotFound)
    {
        try
        {
            PathIntrinsics paths = cmdlet.SessionState.Path;
            string literal = paths.GetUnresolvedProviderPathFromPSPath(path, out ProviderInfo provider, out _);
            if (provider.Name != "FileSystem")
            {
                throw new HetTestException(failure, $"'{path}' is not in the file system. Give the path of a file.");
            }

            // A file named data[1].csv is meant as itself more often than as a pattern.
            if (isLiteral || File.Exists(literal)) return literal;
            if (WildcardPattern.ContainsWildcardCharacters(path)) return OnlyMatch(paths, path) ?? literal;
            return paths.GetUnresolvedProviderPathFromPSPath(WildcardPattern.Unescape(path));
        }
        catch (Exception exception) when (IsAboutPath(exception))
        {
            string message = $"'{path}' cannot be resolved: {exception.Message} Check the path.";
            throw new HetTestException(failure, message, exception);
        }
    }

    public static char? Delimiter(string? text) => text switch
    {
        null => null,
        "\\t" or "`t" or "tab" or "Tab" => '\t',
        { Length: 1 } when Splitter.CanDelimit(text[0]) => text[0],
        _ => throw Errors.InvalidParameter(
            $"-Delimiter {Wording.Quote(text)} cannot be used. " +
            $"Give one ASCII punctuation mark, a space, or {CodeText.Literal("\t")} for a tab."),
    };

    public static System.Text.Encoding? Encoding(object? value) => value switch
    {
        null => null,
        PSObject wrapper => Encoding(wrapper.BaseObject),
        System.Text.Encoding encoding => encoding,
        _ => Encodings.FromName($"{value}"),
    };

    private static string? OnlyMatch(PathIntrinsics paths, string pattern)
    {
        Collection<string> matches = paths.GetResolvedProviderPathFromPSPath(pattern, out _);
        if (matches.Count <= 1) return matches.FirstOrDefault();
        string files = Wording.List(matches.Select(match => Path.GetFileName(match)), MostFilesNamed);
        throw Errors.InvalidParameter(
            $"-Path '{pattern}' matches {matches.Count} files: {files}. " +
            "Name one, or join their rows with Import-Csv and pipe them in.");
    }

    private static bool IsAboutPath(Exception exception) => exception
        is SessionStateException
        or WildcardPatternException
        or ProviderInvocationException
        or ArgumentException
        or NotSupportedException;
}
