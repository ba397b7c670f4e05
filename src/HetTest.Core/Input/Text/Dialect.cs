using System.Text.RegularExpressions;
using Sylvan.Data.Csv;

namespace HetTest.Core.Input.Text;

/// <summary>How a text file is laid out: its delimiter, and where its header stands.</summary>
/// <param name="Offset">The number of characters before the header.</param>
/// <param name="Line">The header's line, counted from 1.</param>
internal sealed record Dialect(char Delimiter, int Offset, int Line, Header Header)
{
    private static readonly Regex SeparatorLine = new("^\"?sep=(.)", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant);

    public static IReadOnlyList<char> CommonDelimiters { get; } = [',', ';', '\t', '|', ' '];

    /// <summary>Tries each of the first lines as the header, with each delimiter. Null if the text is blank.</summary>
    public static Dialect? Detect(string sample, char? delimiter, IReadOnlyList<string> wanted)
    {
        if (delimiter is null && SeparatorLine.Match(sample) is { Success: true } declared && CanDelimit(declared.Groups[1].Value[0])) delimiter = declared.Groups[1].Value[0];
        List<(int Offset, string Text)> lines = [.. Lines(sample).Take(HeaderCandidate.RowsTried)];
        (Dialect? best, HeaderCandidate? bestCandidate) = (null, null);
        foreach (bool triesSpace in new[] { false, true })
        {
            // Every title has spaces in it, so they are the last resort, and count only if they yield all the columns named.
            if (triesSpace && (delimiter is not null || wanted.Count == 0 || bestCandidate is { HasAllWanted: true })) break;
            for (int line = 0; line < lines.Count && bestCandidate is not { IsCertain: true }; line++)
            {
                (int offset, string text) = lines[line];
                if (string.IsNullOrWhiteSpace(text) || SeparatorLine.IsMatch(text)) continue;
                foreach (char mark in delimiter is { } given ? [given] : CommonDelimiters.Where(c => c == ' ' == triesSpace))
                {
                    if (mark != (delimiter ?? ',') && !text.Contains(mark) && !text.Contains('"')) continue;
                    if (Try(sample.Substring(offset), mark, wanted) is not { } candidate || !candidate.Beats(bestCandidate) || (triesSpace && !candidate.HasAllWanted)) continue;
                    (best, bestCandidate) = (new(mark, offset, line + 1, candidate.Header), candidate);
                }
            }
        }
        return best;
    }

    /// <summary>Whether the CSV library can split at this character.</summary>
    public static bool CanDelimit(char c) => c is '\t' or (>= ' ' and < '\x7F' and not '"') && !char.IsLetterOrDigit(c);

    private static HeaderCandidate? Try(string text, char delimiter, IReadOnlyList<string> wanted)
    {
        List<string[]> rows = [];
        try
        {
            using CsvRecords records = new(new StringReader(text), delimiter, isLax: true);
            while (rows.Count <= HeaderCandidate.RowsCompared && records.Read())
            {
                if (rows.Count > 0 && records.IsFiller(rows[0].Length)) continue;
                string[] fields = records.ToArray();
                if (rows.Count == 0 || HeaderCandidate.Filled(fields) > 0) rows.Add(fields);
            }
        }
        catch (CsvFormatException)
        {
            // The rows so far are evidence enough; the real reading reports the fault, with its line.
        }
        return rows.Count == 0 ? null : new HeaderCandidate(rows[0], rows.GetRange(1, rows.Count - 1), wanted);
    }

    private static IEnumerable<(int Offset, string Text)> Lines(string text)
    {
        char[] ends = ['\r', '\n'];
        for (int start = 0; start < text.Length;)
        {
            int end = text.IndexOfAny(ends, start) is >= 0 and int found ? found : text.Length;
            yield return (start, text.Substring(start, end - start));
            start = end + (string.CompareOrdinal(text, end, "\r\n", 0, 2) == 0 ? 2 : 1);
        }
    }
}
