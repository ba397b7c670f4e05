using System.Globalization;
using System.Management.Automation;
using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;
using HetTest.Core;

namespace HetTest.PowerShell;

/// <summary>What the files of Views share. It is public only so that their scripts can call it.</summary>
public static class View
{
    private const int Width = 79;
    private const string Indent = "    ";
    private const string Quoted = "(?:'[^']*')+|\"(?:`.|[^\"])*\"";

    /// <summary>For each result, the warnings that its call has printed.</summary>
    internal static ConditionalWeakTable<object, List<string>> Warned { get; } = new();

    public static string PValue(double? p, string format = "G3") =>
        p < Wording.SmallestPValue ? "<1E-300" : p?.ToString(format, CultureInfo.CurrentCulture) ?? "";

    public static string Statistic(double value) =>
        value.ToString(Math.Abs(value) < 1e5 ? "F3" : "G4", CultureInfo.CurrentCulture);

    /// <summary>An estimate or its limit, to three digits. An infinite limit is none.</summary>
    public static string Figure(double value) => double.IsInfinity(value)
        ? "none"
        : value.ToString(value is >= 999.5 and < 1e7 ? "F0" : "G3", CultureInfo.CurrentCulture);

    /// <summary>A level, a number or a date.</summary>
    public static string Place(object place) => Core.Analyses.SpreadChange.Written(place);

    /// <summary>The lines of the power table that a rate belongs to; none for a deserialized one.</summary>
    public static string[] PowerTable(PSObject rate) => [.. (rate.BaseObject as PowerRate)?.TableLines ?? []];

    /// <summary>The result's Note, less what a warning has said already.</summary>
    public static string Note(PSObject result)
    {
        string note = $"{result.Properties["Note"]?.Value} ";
        if (!Warned.TryGetValue(result.BaseObject, out List<string>? warnings)) return note.Trim();
        return warnings.Aggregate(note, (rest, warning) => rest.Replace($"{warning} ", "")).Trim();
    }

    /// <summary>Levels or terms, with numeric levels such as g=10 and g=2 in the order of their numbers.</summary>
    public static PSObject[] InNumericOrder(PSObject[] rows, string property)
    {
        (string Name, double? Number) Split(PSObject row)
        {
            string text = $"{row.Properties[property].Value}";
            string level = text.Substring(text.LastIndexOf('=') + 1);
            bool isNumber = double.TryParse(level, NumberStyles.Float, CultureInfo.InvariantCulture, out double number);
            return isNumber ? (text.Substring(0, text.Length - level.Length), number) : (text, null);
        }
        return [.. rows.GroupBy(row => Split(row).Name).SelectMany(run => run.OrderBy(row => Split(row).Number))];
    }

    /// <summary>A paragraph's lines.</summary>
    public static string[] Wrap(string? text) => [.. Fill(Matches(text ?? "", @"\S+"), " ", Width)];

    /// <summary>A command in lines that still run when they are pasted. The host would break it anywhere.</summary>
    public static string Command(string command)
    {
        // East Asian letters take two columns each.
        bool isWide = command.Any(c => c is (>= '\u1100' and <= '\u11FF') or >= '\u2E80');
        int width = (isWide ? Width / 2 : Width) - $"{Indent} `".Length;

        // A parameter stays with its value, unless the two cannot share a line.
        IEnumerable<string> parts = Matches(command, $@"(?=\S)(?:{Quoted}|.)+?(?= -[A-Z]|$)")
            .SelectMany(argument => argument.Length <= width ? [argument] : SplitArgument(argument, width));
        return "  " + string.Join($" `{Environment.NewLine}{Indent}", Fill(parts, " ", width));
    }

    private static IEnumerable<string> SplitArgument(string argument, int width)
    {
        int longest = width - "('' +".Length;
        string code = Regex.Replace(argument, $@"{Quoted}|\w[\w.-]*", literal => SplitLiteral(literal.Value, longest));
        return Matches(code, $@"(?:{Quoted}|\S)+(?: \+)?");
    }

    /// <summary>Writes a long text as a sum of short ones. It parts no escape, and no word that fits a line.</summary>
    private static string SplitLiteral(string literal, int longest)
    {
        char quote = literal[0] == '"' ? '"' : '\'';
        string text = literal[0] == quote ? literal.Substring(1, literal.Length - 2) : literal;
        if (text.Length <= longest) return literal;

        string escape = quote == '"' ? @"`.|\$\(.+?\)" : @"['\u2018-\u201B]{2}";
        IEnumerable<string> words = Matches(text, $@"{escape}|\w{{1,{longest}}}|[\uD800-\uDBFF]?.");
        return $"({quote}{string.Join($"{quote} + {quote}", Fill(words, "", longest))}{quote})";
    }

    private static List<string> Fill(IEnumerable<string> words, string separator, int width)
    {
        List<string> lines = [];
        foreach (string word in words)
        {
            bool fits = lines.Count > 0 && lines[lines.Count - 1].Length + separator.Length + word.Length <= width;
            if (fits) lines[lines.Count - 1] += separator + word;
            else lines.Add(word);
        }
        return lines;
    }

    private static IEnumerable<string> Matches(string text, string pattern) =>
        Regex.Matches(text, pattern).Cast<Match>().Select(match => match.Value);
}
