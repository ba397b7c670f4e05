namespace HetTest.Core.Input.Workbooks;

/// <summary>A row that may be a header, with the rows under it that merged cells tie to it.</summary>
internal sealed class HeaderRows
{
    private const int MostRows = 5;

    private readonly List<SheetRow> rows = [];
    private readonly List<MergedRange> merges = [];

    /// <param name="rowsFromTop">The first is the top row of the header.</param>
    public HeaderRows(IEnumerable<SheetRow> rowsFromTop, ILookup<int, MergedRange> mergesByFirstRow)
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
        foreach (MergedRange range in merges)
        {
            bool covers = range.First.Row == row.Index && range.First.Column <= column && column <= range.Last.Column;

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

        List<MergedRange> groups = merges.FindAll(range => range.IsWide && range.Last.Row == next.Index - 1);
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
