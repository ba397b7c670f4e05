namespace HetTest.Core.Input.Workbooks;

/// <summary>The header of a sheet: the rows near its top that look most like one.</summary>
/// <param name="LastRow">The data starts below it.</param>
internal sealed record SheetHeader(
    ISheet Sheet, IReadOnlyList<CellArea> Merges, int LastRow, StackedNames Names, HeaderCandidate Candidate)
{
    /// <summary>The first rows below it.</summary>
    public IEnumerable<SheetRow> Rows { get; private init; } = [];

    /// <summary>Null for an empty sheet.</summary>
    public static SheetHeader? Find(ISheet sheet, IReadOnlyList<string> wanted)
    {
        List<SheetRow> rows = [.. sheet.ReadRows().Take(HeaderCandidate.RowsTried)];
        if (rows.Count == 0) return null;
        IReadOnlyList<CellArea> merges = sheet.ReadMerges();
        ILookup<int, CellArea> mergesByFirstRow = merges.ToLookup(range => range.First.Row);
        int width = rows.Max(row => row.Width);
        List<TextRow> texts = [.. rows.Select(row => row.ToText())];

        SheetHeader? best = null;
        int next = 0;
        while (next < rows.Count && best is not { Candidate.IsCertain: true })
        {
            HeaderRows headerRows = new(rows.Skip(next), mergesByFirstRow);
            StackedNames names = new([.. Enumerable.Range(0, width).Select(headerRows.HeadingsOf)]);
            next += headerRows.Count;

            HeaderCandidate candidate = new(names.Choose(wanted), texts.Skip(next), wanted);
            if (!candidate.Beats(best?.Candidate)) continue;
            best = new(sheet, merges, headerRows.Last.Index, names, candidate) { Rows = rows.Skip(next) };
        }
        return best;
    }
}

/// <summary>A row that may be a header, with the rows under it that merged cells tie to it.</summary>
internal sealed class HeaderRows
{
    private const int MostRows = 5;

    private readonly List<SheetRow> rows = [];
    private readonly List<CellArea> merges = [];

    /// <param name="rowsFromTop">The first is the top row of the header.</param>
    public HeaderRows(IEnumerable<SheetRow> rowsFromTop, ILookup<int, CellArea> mergesByFirstRow)
    {
        foreach (SheetRow row in rowsFromTop.Take(MostRows))
        {
            if (rows.Count > 0 && !ContinuesIn(row)) break;
            rows.Add(row);
            merges.AddRange(mergesByFirstRow[row.Index].Where(range => row.IsFilled(range.First.Column)));
        }
    }

    public int Count => rows.Count;

    public SheetRow Last => rows[^1];

    /// <summary>What stands above a column, from the top down.</summary>
    public List<string> HeadingsOf(int column)
    {
        IEnumerable<string> labels = rows.Select(row => row.Label(StoringColumn(row, column)));
        return [.. labels.Where(label => label.Length > 0).Select(label => label.Trim())];
    }

    private int StoringColumn(SheetRow row, int column)
    {
        foreach (CellArea range in merges)
        {
            bool covers = range.First.Row == row.Index && range.HasColumn(column);

            // A merge that reaches the last row has nothing under it to tell its columns apart.
            if (covers && range.Last.Row < Last.Index) return range.First.Column;
        }
        return column;
    }

    private bool ContinuesIn(SheetRow next)
    {
        List<int> filled = [.. next.FilledColumns];
        bool isAllWords = filled.All(next.IsWord);

        // pandas puts the name of its index on a row of its own.
        bool fillsGaps = rows.Count > 1 && isAllWords && filled.All(column => HeadingsOf(column).Count == 0);
        if (fillsGaps) return next.Index == Last.Index + 1;

        List<CellArea> groups = merges.FindAll(range => range.IsWide && range.Last.Row == next.Index - 1);
        HashSet<int> grouped = [.. groups.SelectMany(range => range.Columns)];
        bool isUnderTitle = rows is [{ Width: 1 }] && filled.All(grouped.Contains);
        if (isUnderTitle) return false;

        bool splitsGroup = groups.Any(range => range.Columns.Count(next.IsFilled) > 1);
        bool isBesideTallCell = merges.Any(range => range.Last.Row >= next.Index);
        if (isAllWords) return splitsGroup || isBesideTallCell;

        // Years or doses can name columns too; but data would also stand under the headings that group nothing.
        List<int> plainHeadings = [.. Last.FilledColumns.Where(column => !grouped.Contains(column))];
        List<int> outsideGroups = filled.FindAll(column => !grouped.Contains(column));
        bool hasOtherColumns = plainHeadings.Count > 0 || outsideGroups.Count > 0;
        return splitsGroup && hasOtherColumns && !plainHeadings.Any(next.IsFilled) && outsideGroups.All(next.IsWord);
    }
}

/// <summary>
/// Names the columns under a header of several rows. A column takes its lowest heading, and as many of those above
/// as make the name unique: Mean, or else "Before Mean". It also answers to the longer forms, and to an upper heading
/// that stands over no other column.
/// </summary>
internal sealed class StackedNames
{
    private readonly List<List<string>> headingsByColumn;
    private readonly ILookup<string, string> allForms;
    private readonly ILookup<string, string> allHeadings;

    /// <param name="headingsByColumn">Each from the top down.</param>
    public StackedNames(List<List<string>> headingsByColumn)
    {
        this.headingsByColumn = headingsByColumn;
        allForms = headingsByColumn.SelectMany(FormsOf).ToLookup(form => form);
        allHeadings = headingsByColumn.SelectMany(headings => headings).ToLookup(heading => heading);
    }

    public string[] Choose(IReadOnlyList<string> wanted)
    {
        Header asked = new(wanted);
        return [.. headingsByColumn.Select(headings => NameOf(headings, asked))];
    }

    /// <summary>The names of the columns whose lowest heading this is.</summary>
    public List<string> ColumnsEndingIn(string heading)
    {
        Header sought = new([heading]);
        bool EndsInHeading(List<string> headings) => headings is [.., var lowest] && sought.Contains(lowest);
        return [.. headingsByColumn.Where(EndsInHeading).Select(headings => NameOf(headings, asked: new([])))];
    }

    /// <summary>From the lowest heading alone to all of them together.</summary>
    private static IEnumerable<string> FormsOf(List<string> headings) =>
        Enumerable.Range(0, headings.Count).Reverse().Select(start => string.Join(" ", headings.Skip(start)));

    private string NameOf(List<string> headings, Header asked)
    {
        if (headings.Count <= 1) return headings.FirstOrDefault() ?? "";
        IEnumerable<string> uniqueForms = FormsOf(headings).Where(form => allForms[form].Count() == 1);
        IEnumerable<string> ownHeadings = headings.Where(heading => allHeadings[heading].Count() == 1);
        List<string> names = [.. uniqueForms, .. ownHeadings];
        return names.Find(asked.Contains) ?? names.FirstOrDefault() ?? headings[^1];
    }
}
