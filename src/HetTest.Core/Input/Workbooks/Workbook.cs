using HetTest.Core.Input.Workbooks.Binary;
using HetTest.Core.Input.Workbooks.OpenXml;

namespace HetTest.Core.Input.Workbooks;

/// <summary>Reads one sheet of an Excel workbook.</summary>
internal sealed class Workbook(DataFile file, Stream stream)
{
    private const int RowsPerReport = 4096;

    private static readonly byte[] ZipSignature = [0x50, 0x4B, 0x03, 0x04];
    private static readonly byte[] CompoundSignature = [0xD0, 0xCF, 0x11, 0xE0];

    /// <summary>By its first bytes: many a file named .xls is text.</summary>
    public static bool IsWorkbook(Stream stream) =>
        StartsWith(stream, ZipSignature) || StartsWith(stream, CompoundSignature);

    public IReadOnlyList<string> SheetNames()
    {
        using IWorkbookReader reader = Open(new(1, CancellationToken.None));
        return [.. reader.Sheets.Select(sheet => sheet.Name)];
    }

    /// <summary>Of the sheet asked for, or else of all: the columns chosen will then choose the sheet.</summary>
    public IReadOnlyList<string> ColumnNames()
    {
        using IWorkbookReader reader = Open(new(1, CancellationToken.None));
        List<SheetHeader> headers = ReportingDamage(() => new SheetChoice(file, reader.Sheets).Headers([]));
        return [.. headers.SelectMany(header => header.Candidate.Header.Named)];
    }

    public void Read(IRowSink sink, Log log, Workload workload)
    {
        using IWorkbookReader reader = Open(workload);
        IReadOnlyList<string> wanted = sink.NamedColumns;
        SheetHeader header = ReportingDamage(() => new SheetChoice(file, reader.Sheets).Choose(wanted, log));
        string sheet = Wording.Quote(header.Sheet.Name);
        log.Verbose($"Read sheet {sheet} of {file.Name}; the header is row {header.LastRow + 1}.");
        new SheetDelivery(header, sink).Deliver(RowsOf(header.Sheet, workload), file.Name, log);
    }

    private static bool StartsWith(Stream stream, byte[] signature)
    {
        stream.Position = 0;
        return signature.All(expected => stream.ReadByte() == expected);
    }

    private static bool IsDamage(Exception exception) =>
        exception is not (HetTestException or OperationCanceledException or OutOfMemoryException);

    private IWorkbookReader Open(Workload workload) => ReportingDamage<IWorkbookReader>(() =>
        StartsWith(stream, ZipSignature)
            ? new OpenXmlWorkbook(new Package(stream, file.Name), workload)
            : new BinaryWorkbook(stream));

    /// <summary>Only the reading is guarded, so that whatever the receiver of the rows throws stays as it is.</summary>
    private IEnumerable<SheetRow> RowsOf(ISheet sheet, Workload workload)
    {
        using IEnumerator<SheetRow> rows = sheet.ReadRows().GetEnumerator();
        Func<bool> moveNext = rows.MoveNext;
        long reported = 0;
        for (int count = 0; ReportingDamage(moveNext); count++)
        {
            if (count % RowsPerReport == 0)
            {
                workload.ThrowIfCancelled();
                workload.Advance(stream.Position - reported);
                reported = stream.Position;
            }
            yield return rows.Current;
        }
    }

    /// <summary>The libraries underneath report a damaged file with whatever exception they happen to meet.</summary>
    private T ReportingDamage<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception exception) when (IsDamage(exception))
        {
            throw new HetTestException(
                ErrorId.UnreadableFile,
                $"{file.Name} cannot be read as an Excel workbook: {exception.Message} " +
                "Save it again as .xlsx without a password, or as CSV.",
                exception);
        }
    }
}

/// <summary>An open workbook, in one of the file formats.</summary>
internal interface IWorkbookReader : IDisposable
{
    IReadOnlyList<ISheet> Sheets { get; }
}

/// <summary>One sheet. Each call reads it anew, and only one sheet of a workbook is read at a time.</summary>
internal interface ISheet
{
    string Name { get; }

    bool IsVisible { get; }

    IReadOnlyList<CellArea> ReadMerges();

    /// <summary>The rows that are not blank, from the top down.</summary>
    IEnumerable<SheetRow> ReadRows();
}
