using System.Globalization;

namespace HetTest.Core;

/// <summary>Pieces of messages, the same under every culture.</summary>
internal static class Wording
{
    /// <summary>Quotes text from the user's data, shortened and without characters that would act on a terminal.</summary>
    public static string Quote(string text)
    {
        const int Longest = 60;
        string shown = text.Length > Longest ? $"{text.Substring(0, Longest)}..." : text;
        return "'" + string.Concat(shown.Select(c => c == '\t' ? "`t" : char.IsControl(c) ? "?" : c.ToString())) + "'";
    }

    public static string List(IEnumerable<string> names, int most = 30) => List(names, Quote, most);

    public static string List<T>(IEnumerable<T> items, Func<T, string> show, int most)
    {
        List<T> all = [.. items];
        string shown = string.Join(", ", all.Take(most).Select(show));
        return all.Count > most ? $"{shown} and {Count(all.Count - most)} more" : shown;
    }

    public static string Count(long count) => count.ToString("N0", CultureInfo.InvariantCulture);

    public static string Count(long count, string noun) => $"{Count(count)} {noun}{(count == 1 ? "" : "s")}";

    public static string Number(double value) => value.ToString("G6", CultureInfo.InvariantCulture);

    /// <summary>" Did you mean 'x'?" for the nearest candidate, or nothing when none is near.</summary>
    public static string Suggestion(string given, IEnumerable<string> candidates)
    {
        string wanted = given.Trim().ToUpperInvariant();
        string? nearest = null;
        int least = Math.Max(1, wanted.Length / 2) + 1;
        foreach (string candidate in candidates.Where(c => c.Length is > 0 and < 200))
        {
            string name = candidate.ToUpperInvariant();
            int distance = wanted.Length >= 200 ? least : EditDistance(wanted, name);
            if (wanted.Length > 2 && name.StartsWith(wanted, StringComparison.Ordinal)) distance = Math.Min(distance, least - 1);
            if (distance < least && distance < wanted.Length) (nearest, least) = (candidate, distance);
        }
        return nearest is null ? "" : $" Did you mean {Quote(nearest)}?";
    }

    private static int EditDistance(string a, string b)
    {
        int[] row = [.. Enumerable.Range(0, b.Length + 1)];
        for (int i = 1; i <= a.Length; i++)
        {
            int diagonal = row[0]++;
            for (int j = 1; j <= b.Length; j++)
            {
                int substitution = diagonal + (a[i - 1] == b[j - 1] ? 0 : 1);
                diagonal = row[j];
                row[j] = Math.Min(substitution, Math.Min(row[j], row[j - 1]) + 1);
            }
        }
        return row[b.Length];
    }
}
