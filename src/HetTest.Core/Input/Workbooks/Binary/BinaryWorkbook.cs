using ExcelDataReader;

namespace HetTest.Core.Input.Workbooks.Binary;

/// <summary>An .xls file, read by ExcelDataReader.</summary>
internal sealed class BinaryWorkbook : IWorkbookReader
{
    /// <summary>ExcelDataReader makes its dates as OLE Automation does, which counts from this day.</summary>
    private static readonly DateTime OleDayZero = new(1899, 12, 30);

    private readonly IExcelDataReader reader;
    private readonly RecordScan scan;
    private readonly List<ISheet> sheets = [];
    private readonly Dictionary<int, NumberKind> kindsByFormat = [];

    public BinaryWorkbook(Stream stream)
    {
        Encodings.RegisterCodePages();
        stream.Position = 0;
        reader = ExcelReaderFactory.CreateReader(stream, new ExcelReaderConfiguration { LeaveOpen = true });
        for (int index = 0; index < reader.ResultsCount; index++)
        {
            bool isVisible = reader.VisibleState is null or "visible";
            MergedRange[] merges = [.. (reader.MergeCells ?? []).Select(ToRange)];
            sheets.Add(new Sheet(this, index, reader.Name, isVisible, merges));
            reader.NextResult();
        }
        scan = new(stream);
    }

    public IReadOnlyList<ISheet> Sheets => sheets;

    public void Dispose() => reader.Dispose();

    private static MergedRange ToRange(CellRange range) =>
        new(new(range.FromRow, range.FromColumn), new(range.ToRow, range.ToColumn));

    private IEnumerable<SheetRow> ReadRows(int sheet)
    {
        reader.Reset();
        for (int skipped = 0; skipped < sheet; skipped++) reader.NextResult();
        Dictionary<CellAddress, object> lostCells = scan.LostCellsOf(sheet);
        SheetRow.Builder builder = new();
        for (int index = 0; reader.Read(); index++)
        {
            for (int column = 0; column < reader.FieldCount; column++)
            {
                lostCells.TryGetValue(new(index, column), out object? lost);
                builder.Set(column, lost ?? ValueAt(column));
            }
            if (builder.Finish(index) is { } row) yield return row;
        }
    }

    /// <summary>Dates and times go back to their stored numbers, so that one rule reads both file formats.</summary>
    private object? ValueAt(int column) => reader.GetValue(column) switch
    {
        double number => scan.Dates.ValueOf(number, KindAt(column)),
        TimeSpan span => scan.Dates.ValueOf(span.TotalDays, KindAt(column)),
        DateTime date => scan.Dates.ValueOf(SerialOf(date), KindAt(column)),
        var other => other,
    };

    private double SerialOf(DateTime date)
    {
        // For a negative number the days count backwards, but the time of day still counts forwards.
        bool isNegative = date.Date <= OleDayZero;
        return isNegative ? (date.Date - OleDayZero - date.TimeOfDay).TotalDays : scan.Dates.SerialOf(date);
    }

    private NumberKind KindAt(int column)
    {
        int id = reader.GetNumberFormatIndex(column);
        if (kindsByFormat.TryGetValue(id, out NumberKind kind)) return kind;
        string? code = reader.GetNumberFormatString(column);
        kind = code is null ? NumberFormats.OfBuiltIn(id) : NumberFormats.OfCode(code);
        kindsByFormat.Add(id, kind);
        return kind;
    }

    private sealed record Sheet(BinaryWorkbook Workbook, int Index, string Name, bool IsVisible, MergedRange[] Merges)
        : ISheet
    {
        public IReadOnlyList<MergedRange> ReadMerges() => Merges;

        public IEnumerable<SheetRow> ReadRows() => Workbook.ReadRows(Index);
    }
}
