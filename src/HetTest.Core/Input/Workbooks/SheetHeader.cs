namespace HetTest.Core.Input.Workbooks;

/// <summary>The header of a sheet: the rows near its top that look most like one.</summary>
/// <param name="LastRow">The data starts below it.</param>
internal sealed record SheetHeader(
    ISheet Sheet, IReadOnlyList<MergedRange> Merges, int LastRow, StackedNames Names, HeaderCandidate Candidate)
{
    /// <summary>Null for an empty sheet.</summary>
    public static SheetHeader? Find(ISheet sheet, IReadOnlyList<string> wanted)
    {
        List<SheetRow> rows = [.. sheet.ReadRows().Take(HeaderCandidate.RowsTried)];
        if (rows.Count == 0) return null;
        IReadOnlyList<MergedRange> merges = sheet.ReadMerges();
        ILookup<int, MergedRange> mergesByFirstRow = merges.ToLookup(range => range.First.Row);
        int width = rows.Max(row => row.Width);
        List<string[]> labels = [.. rows.Select(row => row.Labels(width))];

        SheetHeader? best = null;
        int next = 0;
        while (next < rows.Count && best is not { Candidate.IsCertain: true })
        {
            HeaderRows headerRows = new(rows.Skip(next), mergesByFirstRow);
            StackedNames names = new([.. Enumerable.Range(0, width).Select(headerRows.HeadingsOf)]);
            next += headerRows.Count;

            List<string[]> below = [.. labels.Skip(next).Take(HeaderCandidate.RowsCompared)];
            HeaderCandidate candidate = new(names.Choose(wanted), below, wanted);
            if (candidate.Beats(best?.Candidate)) best = new(sheet, merges, headerRows.Last.Index, names, candidate);
        }
        return best;
    }
}
