using System.Text;
using HetTest.Core.Input.Text;
using HetTest.Core.Input.Workbooks;

namespace HetTest.Core.Input;

/// <summary>A file of observations, with what the user said about its form. The rest is detected.</summary>
internal sealed record DataFile(
    string Path,
    char? Delimiter = null,
    Encoding? Encoding = null,
    string? WorksheetName = null) : IRowSource
{
    private IRowSink? sink;

    /// <summary>The path as messages show it.</summary>
    public string Name => $"'{Path}'";

    public void Open(IRowSink sink) => this.sink = sink;

    public void ReadToEnd(Log log, Workload workload) => Read(stream =>
    {
        workload.Begin($"Reading {System.IO.Path.GetFileName(Path)}", stream.Length);
        bool isWorkbook = Workbook.IsWorkbook(stream);
        if (isWorkbook && (Delimiter is not null || Encoding is not null))
        {
            log.Warn(new Notice($"-Delimiter and -Encoding are ignored: {Name} is a workbook."));
        }
        if (!isWorkbook && WorksheetName is not null)
        {
            log.Warn(new IgnoredParameter(nameof(WorksheetName), $"{Name} is a text file"));
        }
        if (isWorkbook) new Workbook(this, stream).Read(sink!, log, workload);
        else new DelimitedFile(this, stream).Read(sink!, log, workload);
        return isWorkbook;
    });

    /// <summary>For tab completion.</summary>
    public IReadOnlyList<string> ColumnNames() => Read(stream => Workbook.IsWorkbook(stream)
        ? new Workbook(this, stream).ColumnNames()
        : new DelimitedFile(this, stream).ColumnNames());

    /// <summary>For tab completion; none for a text file.</summary>
    public IReadOnlyList<string> SheetNames() =>
        Read(stream => Workbook.IsWorkbook(stream) ? new Workbook(this, stream).SheetNames() : []);

    /// <summary>Reads the bytes, with the usual errors if they cannot be had.</summary>
    public T Read<T>(Func<Stream, T> read)
    {
        try
        {
            // Excel keeps its files open for writing, which only this sharing mode tolerates.
            const FileShare Sharing = FileShare.ReadWrite | FileShare.Delete;
            using FileStream stream = new(Path, FileMode.Open, FileAccess.Read, Sharing, bufferSize: 1 << 16);
            if (stream.CanSeek) return read(stream);
            throw new HetTestException(
                ErrorId.UnreadableFile, $"{Name} is a pipe or a device. Save its content to a file first.");
        }
        catch (Exception exception) when (IsAbsence(exception))
        {
            throw new HetTestException(
                ErrorId.FileNotFound, $"There is no file {Name}. Check the path and the current location.", exception);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            string message = Directory.Exists(Path)
                ? $"{Name} is a folder. Give the path of a file in it."
                : $"{Name} cannot be read: {exception.Message} Check its permissions, or work on a copy.";
            throw new HetTestException(ErrorId.UnreadableFile, message, exception);
        }
    }

    /// <summary>Windows refuses names such as *.csv or 12:30.csv, and .NET Framework with other exceptions.</summary>
    private bool IsAbsence(Exception exception) => exception switch
    {
        FileNotFoundException or DirectoryNotFoundException => true,
        ArgumentException or NotSupportedException => !File.Exists(Path),
        _ => exception is IOException && Path.IndexOfAny(['*', '?']) >= 0 && !File.Exists(Path),
    };
}
