using HetTest.Core.Input.Cells;

namespace HetTest.Core.Input;

/// <summary>Decides which cells of a column of categories or groups are missing, and voices the doubts.</summary>
internal static class LevelColumns
{
    /// <param name="isOnlyGroup">Then each result names its level, and a warning about spellings is enough.</param>
    public static void Settle(Column column, Witnesses witnesses, bool isOnlyGroup, Log log)
    {
        string name = Wording.Quote(column.Name);
        foreach (string marker in column.Tally.MissingWords.Where(witnesses.UseAsMissing))
        {
            EraseLevels(column, label => label == marker);
            log.Verbose($"Column {name}: {Wording.Quote(marker)} is missing, as it is among the numbers.");
        }
        if (!column.Markers.IsEmpty && column.Format is null)
        {
            EraseLevels(column, label => column.Markers.MatchEitherReading(CellReader.Parse(label.AsSpan())));
        }
        log.Verbose($"Column {name}: categories, with {Wording.Count(column.Labels.Count, "level")}.");

        if (DataChecks.AboutMarkers(column) is { } warning) log.WarnOfData(warning);
        Action<Notice> tell = isOnlyGroup ? log.Warn : log.WarnOfData;
        foreach (Notice notice in DataChecks.AboutSpellings(column)) tell(notice);
    }

    private static void EraseLevels(Column column, Func<string, bool> isMissing)
    {
        HashSet<int> codes = [.. Enumerable.Range(0, column.Labels.Count).Where(i => isMissing(column.Labels[i]))];
        if (codes.Count == 0) return;
        column.Erase([.. Enumerable.Range(0, column.Count).Where(row => codes.Contains(column.CodeAt(row)))]);
    }
}
