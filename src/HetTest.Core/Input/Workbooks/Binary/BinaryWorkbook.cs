using System.Runtime.CompilerServices;
using ExcelDataReader;
using HetTest.Core.Input.Text;
using HetTest.Core.Numerics;

namespace HetTest.Core.Input.Workbooks.Binary;

/// <summary>An .xls file, read by ExcelDataReader.</summary>
internal sealed class BinaryWorkbook : IWorkbookReader
{
    /// <summary>ExcelDataReader makes its dates as OLE Automation does, which counts from this day.</summary>
    private static readonly DateTime OleDayZero = new(1899, 12, 30);

    private readonly IExcelDataReader reader;
    private readonly DateSystem dates;
    private readonly List<ISheet> sheets = [];
    private readonly Dictionary<int, NumberKind> kindsByFormat = [];

    public BinaryWorkbook(Stream stream)
    {
        RecordScan scan = new(stream);
        dates = scan.Dates;
        Encodings.RegisterCodePages();
        stream.Position = 0;
        reader = ExcelReaderFactory.CreateReader(stream, new ExcelReaderConfiguration { LeaveOpen = true });
        for (int index = 0; index < reader.ResultsCount; index++)
        {
            sheets.Add(new Sheet(this, index, scan.HiddenCellsOf(index)));
            reader.NextResult();
        }
    }

    public IReadOnlyList<ISheet> Sheets => sheets;

    public void Dispose() => reader.Dispose();

    private static CellArea ToRange(CellRange range) =>
        new(new(range.FromRow, range.FromColumn), new(range.ToRow, range.ToColumn));

    private IEnumerable<SheetRow> ReadRows(int sheet, Dictionary<CellAddress, HiddenCell> hiddenCells)
    {
        reader.Reset();
        for (int skipped = 0; skipped < sheet; skipped++) reader.NextResult();
        SheetRow.Builder builder = new();
        for (int index = 0; reader.Read(); index++)
        {
            for (int column = 0; column < reader.FieldCount; column++)
            {
                hiddenCells.TryGetValue(new(index, column), out HiddenCell hidden);
                builder.Set(column, hidden.Value ?? ValueAt(column), hidden.Formula);
            }
            if (builder.Finish(index) is { } row) yield return row;
        }
    }

    /// <summary>Dates and times go back to their stored numbers, so that one rule reads both file formats.</summary>
    [MethodImpl(Simd.Hot)]
    private object? ValueAt(int column) => reader.GetValue(column) switch
    {
        double number when KindAt(column) != NumberKind.Plain => dates.ValueOf(number, KindAt(column)),
        TimeSpan span => dates.ValueOf(span.TotalDays, KindAt(column)),
        DateTime date => dates.ValueOf(SerialOf(date), KindAt(column)),
        var other => other,
    };

    private double SerialOf(DateTime date)
    {
        // For a negative number the days count backwards, but the time of day still counts forwards.
        bool isNegative = date.Date <= OleDayZero;
        return isNegative ? (date.Date - OleDayZero - date.TimeOfDay).TotalDays : dates.SerialOf(date);
    }

    [MethodImpl(Simd.Hot)]
    private NumberKind KindAt(int column)
    {
        int id = reader.GetNumberFormatIndex(column);
        if (kindsByFormat.TryGetValue(id, out NumberKind kind)) return kind;
        string? code = reader.GetNumberFormatString(column);
        kind = code is null ? NumberFormats.OfBuiltIn(id) : NumberFormats.OfCode(code);
        kindsByFormat.Add(id, kind);
        return kind;
    }

    /// <summary>Made while the reader stands at the sheet.</summary>
    private sealed class Sheet(BinaryWorkbook workbook, int index, Dictionary<CellAddress, HiddenCell> hiddenCells)
        : ISheet
    {
        private readonly CellRange[] merges = workbook.reader.MergeCells ?? [];

        public string Name { get; } = workbook.reader.Name;

        public bool IsVisible { get; } = workbook.reader.VisibleState is null or "visible";

        public IReadOnlyList<CellArea> ReadMerges() => [.. merges.Select(ToRange)];

        public IEnumerable<SheetRow> ReadRows() => workbook.ReadRows(index, hiddenCells);
    }
}
