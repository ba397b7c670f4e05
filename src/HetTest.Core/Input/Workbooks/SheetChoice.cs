namespace HetTest.Core.Input.Workbooks;

/// <summary>Finds the sheet asked for, or else the first with the wanted columns, visible before hidden.</summary>
internal sealed class SheetChoice(DataFile file, IReadOnlyList<ISheet> sheets)
{
    private List<string> SheetNames => [.. sheets.Select(sheet => sheet.Name)];

    /// <summary>Of the sheet asked for, or else of all that are not empty.</summary>
    public List<SheetHeader> Headers(IReadOnlyList<string> wanted)
    {
        IEnumerable<ISheet> visibleFirst = sheets.Where(IsAsked).OrderBy(sheet => !sheet.IsVisible);
        return [.. visibleFirst.Select(sheet => SheetHeader.Find(sheet, wanted)).OfType<SheetHeader>()];
    }

    public SheetHeader Choose(IReadOnlyList<string> wanted, Log log)
    {
        if (file.WorksheetName is { } asked && !sheets.Any(IsAsked)) throw UnknownSheet(asked);
        List<SheetHeader> headers = Headers(wanted);
        if (headers.Count == 0) throw NoRows();

        List<SheetHeader> fitting = headers.FindAll(header => header.Candidate.HasAllWanted);
        if (fitting.Count > 1) log.Warn(SeveralFit([.. fitting.Select(header => header.Sheet.Name)]));
        if (fitting.Count > 0) return fitting[0];

        SheetHeader nearest = headers.Aggregate((best, next) => next.Candidate.Beats(best.Candidate) ? next : best);
        string missing = wanted.First(name => !nearest.Candidate.Header.Contains(name));
        List<string> fullNames = nearest.Names.ColumnsEndingIn(missing);
        if (fullNames.Count > 1) throw SharedHeading(missing, fullNames);

        // With only one sheet to go by, the header itself says best what is wrong.
        return headers.Count == 1 ? nearest : throw UnknownColumn(missing, nearest);
    }

    private static Notice SeveralFit(List<string> names) => new(
        $"Sheets {Wording.List(names)} all have these columns. " +
        $"{Wording.Quote(names[0])} was read; choose with -WorksheetName.");

    private static HetTestException SharedHeading(string heading, List<string> fullNames) => new(
        ErrorId.DuplicateColumn,
        $"{Wording.Count(fullNames.Count, "column")} are headed {Wording.Quote(heading)}. " +
        $"Name one together with the heading above it: {Choices(fullNames)}.");

    private static string Choices(List<string> names) => Wording.List(names, CodeText.Literal, most: 30);

    private bool IsAsked(ISheet sheet) =>
        file.WorksheetName is not { } asked
        || sheet.Name.Trim().Equals(asked.Trim(), StringComparison.OrdinalIgnoreCase);

    private HetTestException UnknownSheet(string asked) => new(
        ErrorId.UnknownWorksheet,
        $"{file.Name} has no sheet {Wording.Quote(asked)}.{Wording.Suggestion(asked, SheetNames)} " +
        $"Give -WorksheetName one of {Choices(SheetNames)}.");

    private HetTestException NoRows() => new(
        ErrorId.NoRows,
        $"No rows were found in {file.Name}. " +
        $"Its sheets are {Choices(SheetNames)}; choose one with data by -WorksheetName.");

    private HetTestException UnknownColumn(string missing, SheetHeader nearest)
    {
        List<string> columns = [.. nearest.Candidate.Header.Named];
        return new(
            ErrorId.UnknownColumn,
            $"Sheet {Wording.Quote(nearest.Sheet.Name)} has no column {Wording.Quote(missing)}." +
            $"{Wording.Suggestion(missing, columns)} Its columns are {Wording.List(columns)}. " +
            $"No other sheet has all the columns either; -WorksheetName may be {Choices(SheetNames)}.");
    }
}
