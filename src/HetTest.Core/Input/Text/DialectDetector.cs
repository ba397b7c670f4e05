using Sylvan.Data.Csv;

namespace HetTest.Core.Input.Text;

/// <summary>How a text file is laid out.</summary>
/// <param name="Offset">The number of characters before the header.</param>
/// <param name="Line">The header's line, counted from 1.</param>
internal sealed record Dialect(Splitter Splitter, int Offset, int Line, TableStart Start)
{
    public Header Header => Start.Candidate.Header;
}

/// <summary>Tries each of a file's first lines as the header, with each way of splitting it.</summary>
internal sealed class DialectDetector
{
    /// <summary>How many rows below the header show what a column holds.</summary>
    public const int RowsStudied = 200;

    /// <summary>The delimiters that are detected, besides spaces.</summary>
    public const string Punctuation = ",;\t|";

    private const string Declaration = "sep=";

    private readonly string sample;
    private readonly string[] lines;
    private readonly char? delimiter;
    private readonly IReadOnlyList<string> wanted;
    private Dialect? best;

    private DialectDetector(string sample, char? delimiter, IReadOnlyList<string> wanted)
    {
        this.sample = sample;
        this.wanted = wanted;
        lines = sample.Split(['\n'], HeaderCandidate.RowsTried + 2);
        this.delimiter = delimiter ?? DeclaredDelimiter(lines[0]);
    }

    private HeaderCandidate? BestCandidate => best?.Start.Candidate;

    /// <summary>Null if the text is blank.</summary>
    /// <param name="sample">The start of the file, with line feeds for its line ends.</param>
    public static Dialect? Detect(string sample, char? delimiter, IReadOnlyList<string> wanted) =>
        new DialectDetector(sample, delimiter, wanted).Detect();

    /// <summary>From the line by which a file tells Excel its delimiter.</summary>
    private static char? DeclaredDelimiter(string line)
    {
        if (!IsDeclaration(line)) return null;
        char declared = line[line.IndexOf('=') + 1];
        return Splitter.CanDelimit(declared) ? declared : null;
    }

    private static bool IsDeclaration(string line)
    {
        string text = line.TrimStart('"');
        return text.Length > Declaration.Length && text.StartsWith(Declaration, StringComparison.OrdinalIgnoreCase);
    }

    private Dialect? Detect()
    {
        Search(SplittersFor, mustHaveAllWanted: false);

        // Every title has spaces in it, so they are the last resort, and count only if they yield all columns named.
        bool triesSpaces = delimiter is null && wanted.Count > 0 && BestCandidate is not { HasAllWanted: true };
        if (triesSpaces) Search(_ => [new Splitter(' ')], mustHaveAllWanted: true);
        if (best is null) return null;

        // Those many rows would be wasted on the lines that lose.
        TableStart longer = TableStart.Read(sample.Substring(best.Offset), best.Splitter, wanted, RowsStudied)!;
        return best with { Start = longer };
    }

    private void Search(Func<int, IEnumerable<Splitter>> splittersFor, bool mustHaveAllWanted)
    {
        int offset = 0;
        for (int line = 0; line < Math.Min(lines.Length, HeaderCandidate.RowsTried); line++)
        {
            if (BestCandidate is { IsCertain: true }) return;
            if (MayBeHeader(lines[line])) Try(line, offset, splittersFor(line), mustHaveAllWanted);
            offset += lines[line].Length + 1;
        }
    }

    private static bool MayBeHeader(string line) =>
        !string.IsNullOrWhiteSpace(line) && !IsDeclaration(line) && !Rules.IsRule([line], isUnderHeader: false);

    private void Try(int line, int offset, IEnumerable<Splitter> splitters, bool mustHaveAllWanted)
    {
        string text = sample.Substring(offset);
        foreach (Splitter splitter in splitters)
        {
            if (TableStart.Read(text, splitter, wanted, HeaderCandidate.RowsCompared) is not { } start) continue;
            if (mustHaveAllWanted && !start.Candidate.HasAllWanted) continue;
            if (start.Candidate.Beats(BestCandidate)) best = new(splitter, offset, line + 1, start);
        }
    }

    private IEnumerable<Splitter> SplittersFor(int line)
    {
        string text = lines[line];
        bool mayBeFixed = delimiter is null or ' ' && line + 1 < lines.Length;
        if (mayBeFixed && FixedColumns.Find(text, lines[line + 1], lines.Skip(line + 2)) is { } columns)
        {
            yield return Splitter.For(columns);
        }
        if (delimiter is { } given)
        {
            yield return new(given);
            yield break;
        }
        foreach (char mark in Punctuation)
        {
            // A comma also stands for a table of one column, and a quoted name may go on in the next line.
            if (mark == ',' || text.Contains(mark) || text.Contains('"')) yield return new(mark);
        }
        if (text.Contains(Rules.BoxBar)) yield return Splitter.Boxed;
    }
}

/// <summary>A line that may be the header, and the first rows below it.</summary>
internal sealed class TableStart
{
    private TableStart(TextRow names, List<TextRow> rows, char delimiter, IReadOnlyList<string> wanted)
    {
        Rows = rows;
        HasRowNames = RowNames.AreIn(names, rows, delimiter);
        Names = HasRowNames ? RowNames.WithTheirColumn(names) : names;
        Candidate = new(Names.Fields, [.. rows.Take(HeaderCandidate.RowsCompared).Select(row => row.Fields)], wanted);
    }

    /// <summary>The header's fields, with an empty one for row names.</summary>
    public TextRow Names { get; }

    /// <summary>Without blank lines, comments and rules.</summary>
    public IReadOnlyList<TextRow> Rows { get; }

    public bool HasRowNames { get; }

    public HeaderCandidate Candidate { get; }

    /// <summary>Takes the first line of the text for the header. Null if it cannot be split.</summary>
    public static TableStart? Read(string text, Splitter splitter, IReadOnlyList<string> wanted, int mostRows)
    {
        TextRow? names = null;
        List<TextRow> rows = [];
        try
        {
            using CsvRecords records = splitter.Open(new StringReader(text), isLax: true);
            if (records.Read()) names = records.ToRow();
            while (names is not null && rows.Count < mostRows && records.Read())
            {
                if (records.IsComment(names.Count)) continue;
                TextRow row = records.ToRow();
                if (row.Filled > 0 && !Rules.IsRule(row.Fields, isUnderHeader: row.Number == 2)) rows.Add(row);
            }
        }
        catch (CsvFormatException)
        {
            // The rows so far are evidence enough. The real reading reports the fault, with its line.
        }
        return names is null ? null : new(names, rows, splitter.Delimiter, wanted);
    }
}
