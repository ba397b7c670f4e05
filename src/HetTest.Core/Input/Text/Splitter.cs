namespace HetTest.Core.Input.Text;

/// <summary>One way to cut lines into fields.</summary>
/// <param name="Rewrite">Turns a line into delimited text, where the CSV library cannot split it as it is.</param>
internal sealed record Splitter(char Delimiter, Func<string, string>? Rewrite = null)
{
    /// <summary>Whether an empty cell leaves no trace, so that a short row cannot be lined up.</summary>
    public bool NeedsEveryField => Delimiter == ' ' || IsFixedWidth;

    public bool IsFixedWidth { get; private init; }

    /// <summary>What stands between the fields of a line as a reader sees it.</summary>
    public string Separator => IsFixedWidth ? " " : $"{Delimiter}";

    /// <summary>For the bar of a box and the Arabic semicolon, which Persian and Kurdish put between fields.</summary>
    public static IEnumerable<Splitter> BeyondAscii(string header) =>
        "\u2502\u061B".Where(header.Contains).Select(mark => new Splitter('|', line => line.Replace(mark, '|')));

    public static Splitter For(FixedColumns columns) =>
        new(FixedColumns.Delimiter, columns.Delimit) { IsFixedWidth = true };

    /// <summary>Whether the CSV library can split at this character.</summary>
    public static bool CanDelimit(char c) =>
        c is '\t' or (>= ' ' and < '\x7F' and not '"') && !char.IsLetterOrDigit(c);

    public CsvRecords Open(TextReader text, bool isLax = false) =>
        new(Rewrite is null ? text : new RewrittenLines(text, Rewrite), Delimiter, isLax);

    public override string ToString() =>
        IsFixedWidth ? "columns of fixed width" : $"delimiter {Wording.Quote($"{Delimiter}")}";
}

/// <summary>
/// Columns that are lined up over runs of dashes, as sqlcmd and Format-Table print them. Their cells may be blank or
/// hold spaces, so only the gaps in the rule show where they part.
/// </summary>
internal sealed class FixedColumns
{
    /// <summary>What <see cref="Delimit"/> puts between the cells.</summary>
    public const char Delimiter = '\t';

    private readonly List<Gap> gaps;

    private FixedColumns(List<Gap> gaps) => this.gaps = gaps;

    /// <summary>Null unless the line is a rule of several runs, and each name of the header stands over one.</summary>
    public static FixedColumns? Find(string header, string rule, IEnumerable<string> linesBelow)
    {
        if (!rule.All(c => c is '-' or ' ')) return null;
        List<Gap> gaps = [];
        int lastDash = -1;
        for (int i = 0; i < rule.Length; i++)
        {
            if (rule[i] != '-') continue;
            if (lastDash >= 0 && i > lastDash + 1) gaps.Add(new(lastDash + 1, i - 1));
            lastDash = i;
        }
        bool isLinedUp = gaps.All(gap => gap.Last < header.Length && header[gap.Last] == ' ');
        if (gaps.Count == 0 || !isLinedUp) return null;

        // sqlcmd -W underlines the names too, but pads nothing: its cells are merely set apart by spaces.
        FixedColumns columns = new(gaps);
        bool isPadded = header.Contains("  ") || header.StartsWith(' ');
        return isPadded || columns.FitRows(linesBelow) ? columns : null;
    }

    /// <summary>A line that does not part at every gap stays whole: it is no row of the table.</summary>
    public string Delimit(string line)
    {
        if (string.IsNullOrWhiteSpace(line) || Prose.IsRowCount(line)) return line;
        char[] cells = line.PadRight(gaps[^1].Last + 1).ToCharArray();
        foreach (Gap gap in gaps)
        {
            // A cell that is wider than its dashes reaches into the gap. From the right, that is a number.
            int space = Array.LastIndexOf(cells, ' ', gap.Last, gap.Last - gap.First + 1);
            if (space < 0) return line;
            cells[space] = Delimiter;
        }
        return new(cells);
    }

    private bool FitRows(IEnumerable<string> lines) => lines
        .TakeWhile(line => !string.IsNullOrWhiteSpace(line) && !Prose.IsRowCount(line))
        .Take(HeaderCandidate.RowsCompared)
        .All(line => line.Length > gaps[^1].Last && Delimit(line) != line);

    private sealed record Gap(int First, int Last);
}

/// <summary>Recognises the lines that sqlcmd, psql, mysql and Markdown draw between the parts of a table.</summary>
internal static class Rules
{
    /// <summary>
    /// Directly under the header, single dashes make a rule. Elsewhere they are a row of blanks or zeros, and it takes
    /// a longer stroke.
    /// </summary>
    public static bool IsRule(IReadOnlyList<string> fields, bool isUnderHeader)
    {
        if (!fields.All(field => field.All(IsPartOfRule))) return false;
        int strokesNeeded = isUnderHeader ? 1 : 3;
        return fields.Any(field => field.Count(IsStroke) >= strokesNeeded);
    }

    public static bool IsPartOfRule(char c) => IsStroke(c) || c is '+' or '|' or ':' or ' ';

    private static bool IsStroke(char c) => c is '-' or '=' or '`' or (>= '\u2500' and <= '\u257F');
}
