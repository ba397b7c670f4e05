using System.IO.Compression;
using ExcelDataReader;
using HetTest.Core.Input.Cells;

namespace HetTest.Core.Input.Workbooks;

/// <summary>Reads one sheet of an Excel workbook.</summary>
internal sealed class Workbook(DataFile file, Stream stream)
{
    private enum Container
    {
        None,
        Zip,
        Compound,
    }

    /// <summary>By its first bytes: many a file named .xls is text.</summary>
    public static bool IsWorkbook(Stream stream) => ContainerOf(stream) != Container.None;

    public IReadOnlyList<string> SheetNames() => Using(reader => Sheets(reader).Select(_ => reader.Name).ToList());

    /// <summary>Of the sheet asked for, or else of all: the columns chosen will then choose the sheet.</summary>
    public IReadOnlyList<string> ColumnNames() =>
        Using(reader => Sheets(reader).Where(_ => IsAsked(reader.Name)).SelectMany(index => Inspect(reader, index, [])?.Candidate.Header.Named ?? []).ToList());

    public void Read(IRowSink sink, Log log, Workload workload) => Using(reader =>
    {
        Sheet sheet = Choose(reader, sink.NamedColumns, log);
        sink.Begin(sheet.Candidate.Header, new());
        reader.Reset();
        for (int i = 0; i < sheet.Index; i++) reader.NextResult();
        workload.Begin(workload.Activity, reader.RowCount);
        MergedCells merged = new(reader.MergeCells ?? []);
        for (int row = 0; reader.Read(); row++, workload.Advance(1))
        {
            workload.ThrowIfCancelled();
            if (row <= sheet.HeaderRow || IsBlank(reader)) continue;
            foreach (CellSlot slot in sink.Slots) slot.Add(merged.Fill(row, slot.Ordinal, Value(reader, slot.Ordinal)));
            sink.EndRow();
        }
        log.Detail($"Read sheet {Wording.Quote(sheet.Name)} of {file.Name}; the header is row {sheet.HeaderRow + 1}.");
        return true;
    });

    private static Container ContainerOf(Stream stream)
    {
        stream.Position = 0;
        return (stream.ReadByte(), stream.ReadByte(), stream.ReadByte(), stream.ReadByte()) switch
        {
            (0x50, 0x4B, 0x03, 0x04) => Container.Zip,
            (0xD0, 0xCF, 0x11, 0xE0) => Container.Compound,
            _ => Container.None,
        };
    }

    private static IEnumerable<int> Sheets(IExcelDataReader reader)
    {
        for (int index = 0; index < reader.ResultsCount && (index == 0 || reader.NextResult()); index++) yield return index;
    }

    private static bool IsBlank(IExcelDataReader reader)
    {
        for (int i = 0; i < reader.FieldCount; i++)
        {
            if (reader.GetValue(i) is not null) return false;
        }
        return true;
    }

    private static object? Value(IExcelDataReader reader, int ordinal) => reader.GetValue(ordinal) switch
    {
        // A time of day with no date arrives as that time on Excel's day zero.
        DateTime { Year: 1899 } time => time.TimeOfDay,
        var value => value,
    };

    private static Sheet? Inspect(IExcelDataReader reader, int index, IReadOnlyList<string> wanted)
    {
        List<(int Row, string[] Fields)> rows = [];
        for (int row = 0; rows.Count < HeaderCandidate.RowsTried && reader.Read(); row++)
        {
            if (!IsBlank(reader)) rows.Add((row, [.. Enumerable.Range(0, reader.FieldCount).Select(i => CellReader.Label(reader.GetValue(i)))]));
        }
        Sheet? best = null;
        for (int i = 0; i < rows.Count && best is not { Candidate.IsCertain: true }; i++)
        {
            HeaderCandidate candidate = new(rows[i].Fields, [.. rows.Skip(i + 1).Take(HeaderCandidate.RowsCompared).Select(row => row.Fields)], wanted);
            if (candidate.Beats(best?.Candidate)) best = new(reader.Name, index, rows[i].Row, candidate);
        }
        return best;
    }

    private bool IsAsked(string name) => file.WorksheetName is null || name.Trim().Equals(file.WorksheetName.Trim(), StringComparison.OrdinalIgnoreCase);

    /// <summary>The sheet asked for, or else the first that has the wanted columns, visible sheets before hidden ones.</summary>
    private Sheet Choose(IExcelDataReader reader, IReadOnlyList<string> wanted, Log log)
    {
        List<string> names = [];
        List<Sheet> visible = [], hidden = [];
        foreach (int index in Sheets(reader))
        {
            names.Add(reader.Name);
            if (IsAsked(reader.Name) && Inspect(reader, index, wanted) is { } sheet) (reader.VisibleState is null or "visible" ? visible : hidden).Add(sheet);
        }
        if (file.WorksheetName is { } asked && !names.Any(IsAsked))
        {
            throw new HetTestException(ErrorId.UnknownWorksheet,
                $"{file.Name} has no sheet {Wording.Quote(asked)}.{Wording.Suggestion(asked, names)} Give -WorksheetName one of {Wording.List(names)}.");
        }

        List<Sheet> sheets = [.. visible, .. hidden];
        if (sheets.Count == 0) throw new HetTestException(ErrorId.NoRows, $"No rows were found in {file.Name}. Its sheets are {Wording.List(names)}; choose one with data by -WorksheetName.");
        List<Sheet> fitting = sheets.FindAll(sheet => sheet.Candidate.HasAllWanted);
        if (fitting.Count > 1)
        {
            log.Warn(new Remark($"Sheets {Wording.List(fitting.Select(sheet => sheet.Name))} all have these columns. {Wording.Quote(fitting[0].Name)} was read; choose with -WorksheetName."));
        }
        if (fitting.Count > 0) return fitting[0];
        Sheet nearest = sheets.Aggregate((best, sheet) => sheet.Candidate.Beats(best.Candidate) ? sheet : best);
        if (sheets.Count == 1) return nearest;
        string missing = wanted.First(name => !nearest.Candidate.Header.Contains(name));
        throw new HetTestException(ErrorId.UnknownColumn,
            $"Sheet {Wording.Quote(nearest.Name)} has no column {Wording.Quote(missing)}.{Wording.Suggestion(missing, nearest.Candidate.Header.Named)} " +
            $"Its columns are {Wording.List(nearest.Candidate.Header.Named)}. No other sheet has all the columns either; -WorksheetName may be {Wording.List(names)}.");
    }

    private T Using<T>(Func<IExcelDataReader, T> read)
    {
        try
        {
            if (ContainerOf(stream) == Container.Zip) CheckUnpackedSize();
            Encodings.RegisterCodePages();
            stream.Position = 0;
            using IExcelDataReader reader = ExcelReaderFactory.CreateReader(stream, new ExcelReaderConfiguration { LeaveOpen = true });
            return read(reader);
        }
        catch (Exception exception) when (exception is not (HetTestException or OperationCanceledException))
        {
            // The reader reports damage with whatever exception it happens to meet.
            throw new HetTestException(ErrorId.UnreadableFile,
                $"{file.Name} cannot be read as an Excel workbook: {exception.Message} Save it again as .xlsx without a password, or as CSV.", exception);
        }
    }

    private void CheckUnpackedSize()
    {
        using ZipArchive archive = new(stream, ZipArchiveMode.Read, leaveOpen: true);
        if (archive.Entries.Sum(entry => (double)entry.Length) > Limits.UnpackedWorkbookBytes)
        {
            throw new HetTestException(ErrorId.LimitExceeded,
                $"{file.Name} unpacks to more than the limit of {Wording.Count(Limits.UnpackedWorkbookBytes / 1_000_000)} MB. Save the sheet as CSV.");
        }
    }

    private sealed record Sheet(string Name, int Index, int HeaderRow, HeaderCandidate Candidate);
}
