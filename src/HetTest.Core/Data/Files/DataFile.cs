using System.Text;

namespace HetTest.Core.Data.Files;

/// <summary>A file of observations, with whatever the user said about its form. The rest is detected from its content.</summary>
internal sealed record DataFile(string Path, char? Delimiter = null, Encoding? Encoding = null, string? WorksheetName = null)
{
    /// <summary>The path as messages show it.</summary>
    public string Name => $"'{Path}'";

    public Table Read(ModelRequest request, Log log, Workload workload) => Open(stream =>
    {
        workload.Begin($"Reading {System.IO.Path.GetFileName(Path)}", stream.Length);
        bool isWorkbook = Workbook.IsWorkbook(stream);
        if (isWorkbook && (Delimiter is not null || Encoding is not null)) log.Warnings.Add($"-Delimiter and -Encoding are ignored: {Name} is a workbook.");
        if (!isWorkbook && WorksheetName is not null) log.Warnings.Add($"-WorksheetName is ignored: {Name} is a text file.");
        return isWorkbook ? new Workbook(this, stream).Read(request, log, workload) : new DelimitedFile(this, stream).Read(request, log, workload);
    });

    /// <summary>For tab completion.</summary>
    public IReadOnlyList<string> ColumnNames() => Open(stream => Workbook.IsWorkbook(stream) ? new Workbook(this, stream).ColumnNames() : new DelimitedFile(this, stream).ColumnNames());

    /// <summary>For tab completion; none for a text file.</summary>
    public IReadOnlyList<string> SheetNames() => Open(stream => Workbook.IsWorkbook(stream) ? new Workbook(this, stream).SheetNames() : []);

    private T Open<T>(Func<Stream, T> read)
    {
        try
        {
            // Excel keeps its files open for writing, which only this sharing mode tolerates.
            using FileStream stream = new(Path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, 1 << 16);
            return stream.CanSeek ? read(stream) : throw new HetTestException(ErrorId.UnreadableFile, $"{Name} is a pipe or a device. Save its content to a file first.");
        }
        catch (Exception exception) when (exception is FileNotFoundException or DirectoryNotFoundException)
        {
            throw new HetTestException(ErrorId.FileNotFound, $"There is no file {Name}. Check the path and the current location.", exception);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            throw new HetTestException(ErrorId.UnreadableFile, Directory.Exists(Path)
                ? $"{Name} is a folder. Give the path of a file in it."
                : $"{Name} cannot be read: {exception.Message} Check its permissions, or work on a copy.", exception);
        }
    }
}
