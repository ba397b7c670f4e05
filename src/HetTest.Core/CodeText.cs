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

    public static string Arguments(IEnumerable<string> texts) => string.Join(", ", texts.Select(Argument));

    public static string Literal(string text) => text.Any(char.IsControl) ? DoubleQuoted(text) : SingleQuoted(text);

    private static bool IsBareWord(string text) =>
        text.Length > 0 && char.IsLetter(text[0]) && text.All(c => char.IsLetterOrDigit(c) || c is '.' or '_' or '-');

    private static string SingleQuoted(string text)
    {
        StringBuilder code = new("'");
        foreach (char c in text) code.Append(c, SingleQuotes.Contains(c) ? 2 : 1);
        return code.Append('\'').ToString();
    }

    /// <summary>Spells out the control characters, which would act on a terminal.</summary>
    private static string DoubleQuoted(string text) => $"\"{string.Concat(text.Select(Escaped))}\"";

    private static string Escaped(char c) => c switch
    {
        '\t' => "`t",
        '\n' => "`n",
        '\r' => "`r",
        _ when char.IsControl(c) => $"$([char] {(int)c})",
        _ when SpecialInDoubleQuotes.Contains(c) => $"`{c}",
        _ => c.ToString(),
    };
}
