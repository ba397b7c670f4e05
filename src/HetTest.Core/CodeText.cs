using System.Text;

namespace HetTest.Core;

/// <summary>
/// Writes text so that PowerShell reads it back whole and runs none of it. Whatever a message suggests typing goes
/// through here: <see cref="Wording.Quote"/> shortens, and escapes nothing.
/// </summary>
internal static class CodeText
{
    // PowerShell takes the typographic quotes for plain ones.
    private const string SingleQuotes = "'\u2018\u2019\u201A\u201B";
    private const string SpecialInDoubleQuotes = "`$\"\u201C\u201D\u201E";

    /// <summary>The value of a parameter: bare where that is safe, and otherwise a string literal.</summary>
    public static string Argument(string text) => IsBareWord(text) ? text : Literal(text);

    /// <summary>A list as the value of a parameter.</summary>
    public static string Arguments(IEnumerable<string> texts) => List(texts.Select(Argument));

    /// <summary>A list of values that are code already.</summary>
    public static string List(IEnumerable<string> codes) => string.Join(", ", codes.DefaultIfEmpty("@()"));

    public static string Hashtable(IEnumerable<KeyValuePair<string, string>> entries)
    {
        IEnumerable<string> codes = entries.Select(entry => $"{Literal(entry.Key)} = {Literal(entry.Value)}");
        return $"@{{ {string.Join("; ", codes)} }}";
    }

    public static string Literal(string text)
    {
        // Even in quotes, this argument would stop the parsing of the line.
        if (text == "--%") return "('--%')";
        return text.Any(Wording.ActsOnTerminal) ? DoubleQuoted(text) : SingleQuoted(text);
    }

    private static bool IsBareWord(string text) =>
        text.Length > 0 && char.IsLetter(text[0]) && text.All(c => char.IsLetterOrDigit(c) || c is '.' or '_' or '-');

    private static string SingleQuoted(string text)
    {
        StringBuilder code = new("'");
        foreach (char c in text) code.Append(c, SingleQuotes.Contains(c) ? 2 : 1);
        return code.Append('\'').ToString();
    }

    /// <summary>Spells out the characters that would act on a terminal.</summary>
    private static string DoubleQuoted(string text) => $"\"{string.Concat(text.Select(Escaped))}\"";

    private static string Escaped(char c) => c switch
    {
        '\t' => "`t",
        '\n' => "`n",
        '\r' => "`r",
        _ when Wording.ActsOnTerminal(c) => $"$([char] {(int)c})",
        _ when SpecialInDoubleQuotes.Contains(c) => $"`{c}",
        _ => c.ToString(),
    };
}

/// <summary>A call of a cmdlet, from which a next step can be derived and shown ready to paste.</summary>
/// <param name="Arguments">Each parameter's name, with its value as code; null for a switch.</param>
/// <param name="TakesPipedRows">Whether the rows came as objects, for which $rows then stands.</param>
internal sealed record CommandLine(
    string Command,
    IReadOnlyList<(string Name, string? Code)> Arguments,
    bool TakesPipedRows)
{
    public CommandLine For(string command) => this with { Command = command };

    /// <summary>Sets a parameter to text, or to a list of texts.</summary>
    public CommandLine With(string parameter, params string[] values) =>
        WithCode(parameter, CodeText.Arguments(values));

    public CommandLine WithSwitch(string parameter) => WithCode(parameter, null);

    public CommandLine WithCode(string parameter, string? code) =>
        this with { Arguments = [.. Without(parameter).Arguments, (parameter, code)] };

    public CommandLine Without(params string[] parameters) =>
        this with { Arguments = [.. Arguments.Where(argument => !parameters.Contains(argument.Name))] };

    public override string ToString()
    {
        IEnumerable<string> arguments = Arguments.Select(argument => $" -{argument.Name} {argument.Code}".TrimEnd());
        return (TakesPipedRows ? "$rows | " : "") + Command + string.Concat(arguments);
    }
}
