using System.Text.RegularExpressions;
using HetTest.Core.Input.Cells;
using Sylvan.Data.Csv;

namespace HetTest.Core.Input.Text;

/// <summary>How a text file is laid out.</summary>
/// <param name="Offset">The number of characters before the header.</param>
/// <param name="Line">The header's line, counted from 1.</param>
/// <param name="IsLog">Whether a <see cref="FieldsDirective"/> names the columns.</param>
internal sealed record Dialect(Splitter Splitter, int Offset, int Line, TableStart Start, bool IsLog)
{
    /// <summary>What stands before the names in a W3C extended log, as IIS writes it, and in Zeek's logs.</summary>
    public const string FieldsDirective = @"^(?i)#[! ]*fields(:\s*|[\s,;|]+)";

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

    /// <summary>What makes a comment of the header. It may be a column's name too, so the rows must show it.</summary>
    private const string CommentMarker = @"^(?i)# ?(\w+:|columns|names)?\s+";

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
            if (BestCandidate is { HasAllWanted: true } found && (found.IsCertain || best!.IsLog)) return;
            if (MayBeHeader(lines[line])) Try(line, offset, splittersFor(line), mustHaveAllWanted);
            offset += lines[line].Length + 1;
        }
    }

    private static bool MayBeHeader(string line) =>
        !string.IsNullOrWhiteSpace(line) && !IsDeclaration(line) && !Rules.IsRule([line], isUnderHeader: false);

    private void Try(int line, int offset, IEnumerable<Splitter> splitters, bool mustHaveAllWanted)
    {
        foreach (Splitter splitter in splitters)
        {
            if (Read(line, offset, splitter) is not { Start.Candidate: var candidate } dialect) continue;
            if (mustHaveAllWanted && !candidate.HasAllWanted) continue;
            if (candidate.Beats(BestCandidate)) best = dialect;
        }
    }

    /// <summary>Takes the line for the header, without a marker before its names that would shift them all.</summary>
    private Dialect? Read(int line, int offset, Splitter splitter)
    {
        TableStart? From(int at) =>
            TableStart.Read(sample.Substring(at), splitter, wanted, HeaderCandidate.RowsCompared);

        if (From(offset) is not { } whole) return null;
        Match directive = Regex.Match(lines[line], Dialect.FieldsDirective);
        Match marker = directive.Success ? directive : Regex.Match(lines[line], CommentMarker);

        // Above a row of words the line is only a comment on the real header.
        if (marker.Success && From(offset + marker.Length) is { Rows: [var first, ..] } rest
            && first.Fields.Any(CellReader.IsValue)
            && (directive.Success || (whole.HasSpareName && !rest.HasSpareName)))
        {
            return new(splitter, offset + marker.Length, line + 1, rest, IsLog: directive.Success);
        }
        return new(splitter, offset, line + 1, whole, IsLog: false);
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
        foreach (Splitter splitter in Splitter.BeyondAscii(text)) yield return splitter;
        if (!Regex.IsMatch(text, Dialect.FieldsDirective)) yield break;

        // CloudFront puts spaces between the names, and tabs between the cells.
        bool hasTabs = lines.ElementAtOrDefault(line + 1)?.Contains('\t') == true;
        yield return hasTabs ? new('\t', each => each.Contains('\t') ? each : each.Replace(' ', '\t')) : new(' ');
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
        Candidate = new(Names.Fields, rows, wanted);
    }

    /// <summary>The header's fields, with an empty one for row names.</summary>
    public TextRow Names { get; }

    /// <summary>Without blank lines, comments and rules.</summary>
    public IReadOnlyList<TextRow> Rows { get; }

    public bool HasRowNames { get; }

    /// <summary>Whether no row reaches the last name.</summary>
    public bool HasSpareName => Rows.Count > 0 && Rows.All(row => row.Count < Names.Filled);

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
