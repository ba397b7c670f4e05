using System.Globalization;

namespace HetTest.Core;

/// <summary>Pieces of messages, the same under every culture.</summary>
internal static class Wording
{
    /// <summary>Below this a p-value loses its digits, and then becomes 0.</summary>
    public const double SmallestPValue = 1e-300;

    private const int LongestQuoted = 60;
    private const int LongestCompared = 199;

    /// <summary>Quotes text from the user's data for prose, shortened and made printable.</summary>
    public static string Quote(string text)
    {
        if (text.Length <= LongestQuoted) return $"'{Printable(text)}'";
        int kept = char.IsHighSurrogate(text[LongestQuoted - 1]) ? LongestQuoted - 1 : LongestQuoted;
        return $"'{Printable(text.Substring(0, kept))}...'";
    }

    public static string Printable(string text) =>
        string.Concat(text.Replace("\t", "`t").Select(c => ActsOnTerminal(c) ? '?' : c));

    /// <summary>Control characters, line separators, and the marks that reorder the text around them.</summary>
    public static bool ActsOnTerminal(char c) =>
        char.IsControl(c) || c is (>= '\u2028' and <= '\u202E') or (>= '\u2066' and <= '\u2069');

    public static string List(IEnumerable<string> names, int most = 30) => List(names, Quote, most);

    public static string List<T>(IEnumerable<T> items, Func<T, string> show, int most)
    {
        List<T> all = [.. items];
        string shown = string.Join(", ", all.Take(most).Select(show));
        return all.Count > most ? $"{shown} and {Count(all.Count - most)} more" : shown;
    }

    /// <summary>For phrases that may hold an "and" themselves.</summary>
    public static string Phrases(IReadOnlyList<string> phrases, int most = 3) => phrases switch
    {
        [var only] => only,
        _ when phrases.Count > most => $"{string.Join(", ", phrases.Take(most))}, and {phrases.Count - most} more",
        _ => $"{string.Join(", ", phrases.Take(phrases.Count - 1))}, and {phrases[^1]}",
    };

    public static string Capital(string text) => $"{char.ToUpperInvariant(text[0])}{text.Substring(1)}";

    public static string Count(long count) => count.ToString("N0", CultureInfo.InvariantCulture);

    public static string Count(long count, string noun) => $"{Count(count)} {noun}{(count == 1 ? "" : "s")}";

    public static string Number(double value) => value.ToString("G6", CultureInfo.InvariantCulture);

    public static string PValue(double p) =>
        p < SmallestPValue ? "p < 1E-300" : FormattableString.Invariant($"p = {p:G3}");

    /// <summary>" Did you mean 'x'?" for the nearest candidate, or nothing when none is near.</summary>
    public static string Suggestion(string given, IEnumerable<string> candidates)
    {
        string wanted = given.Trim().ToUpperInvariant();
        if (wanted.Length > LongestCompared) return "";

        int farthest = Math.Max(1, wanted.Length / 2);
        string? nearest = candidates
            .Where(candidate => candidate.Length is > 0 and <= LongestCompared)
            .Select(candidate => (Name: candidate, Distance: Distance(candidate.ToUpperInvariant())))
            .Where(match => match.Distance <= farthest && match.Distance < wanted.Length)
            .OrderBy(match => match.Distance)
            .Select(match => match.Name)
            .FirstOrDefault();
        return nearest is null ? "" : $" Did you mean {Quote(nearest)}?";

        int Distance(string name)
        {
            int edits = EditDistance(wanted, name);
            bool isAbbreviated = wanted.Length > 2 && name.StartsWith(wanted, StringComparison.Ordinal);
            return isAbbreviated ? Math.Min(edits, farthest) : edits;
        }
    }

    private static int EditDistance(string a, string b)
    {
        int[] row = [.. Enumerable.Range(0, b.Length + 1)];
        for (int i = 1; i <= a.Length; i++)
        {
            int diagonal = row[0];
            row[0] = i;
            for (int j = 1; j <= b.Length; j++)
            {
                int substitution = diagonal + (a[i - 1] == b[j - 1] ? 0 : 1);
                int insertionOrDeletion = Math.Min(row[j], row[j - 1]) + 1;
                diagonal = row[j];
                row[j] = Math.Min(substitution, insertionOrDeletion);
            }
        }
        return row[b.Length];
    }
}
