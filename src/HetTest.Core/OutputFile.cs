using System.Text;
using static System.IO.Path;

namespace HetTest.Core;

/// <summary>
/// A file to write. It appears whole or not at all. A file that it replaces keeps its permissions, and a symbolic link
/// stays a link.
/// </summary>
/// <param name="parameter">The parameter that named the file, with its dash.</param>
internal sealed class OutputFile(string path, string parameter, bool overwrites)
{
    public string Path => path;

    /// <summary>Fails before any long work is done.</summary>
    /// <param name="dataPath">The file that is read, which even -Force must not overwrite.</param>
    public void Check(string? dataPath = null) => Guard(() =>
    {
        if (dataPath is not null && FileLinks.AreSameFile(path, dataPath))
        {
            throw new HetTestException(
                ErrorId.InvalidParameter,
                $"{parameter} is the data file itself, or a link to it. Choose another name.");
        }
        CheckTarget(FileLinks.Follow(path));
    });

    public void Write(string text) => Guard(() =>
    {
        string target = FileLinks.Follow(path);
        CheckTarget(target);
        string temporary = Combine(GetDirectoryName(target)!, $".{Guid.NewGuid():N}.tmp");
        try
        {
            if (overwrites && File.Exists(target)) Replace(target, temporary, text);
            else Create(target, temporary, text);
        }
        finally
        {
            Discard(new FileInfo(temporary));
        }
    });

    private static void Create(string target, string temporary, string text)
    {
        Fill(temporary, FileMode.CreateNew, text);
        File.Move(temporary, target);
    }

    private static void Replace(string target, string temporary, string text)
    {
        // A copy has the old file's mode from its first moment, which netstandard2.0 has no other way to arrange.
        FileInfo copy = new FileInfo(target).CopyTo(temporary);
        bool isReadOnly = copy.IsReadOnly;
        if (isReadOnly) copy.IsReadOnly = false;
        Fill(temporary, FileMode.Truncate, text);
        if (isReadOnly) copy.IsReadOnly = true;
        File.Replace(temporary, target, destinationBackupFileName: null);
    }

    private static void Fill(string file, FileMode mode, string text)
    {
        byte[] bytes = Encoding.UTF8.GetBytes(text);
        using FileStream stream = new(file, mode, FileAccess.Write);
        stream.Write(bytes, 0, bytes.Length);
        stream.Flush(flushToDisk: true);
    }

    private static void Discard(FileInfo file)
    {
        if (!file.Exists) return;
        if (file.IsReadOnly) file.IsReadOnly = false;
        file.Delete();
    }

    private static bool IsDeviceOrPipe(FileInfo file)
    {
        if (!file.Exists || file.Length > 0) return false;
        if (file.DirectoryName == "/dev") return true;
        if (file.IsReadOnly) return false;
        using FileStream stream = file.Open(FileMode.Open, FileAccess.ReadWrite, FileShare.ReadWrite);
        return !stream.CanSeek;
    }

    private static HetTestException CannotWrite(string message, Exception? cause = null) =>
        new(ErrorId.CannotWrite, message, cause);

    private void CheckTarget(string target)
    {
        if (Directory.Exists(target)) throw CannotWrite($"'{path}' is a folder. Give {parameter} a file name.");
        if (!Directory.Exists(GetDirectoryName(target)))
        {
            throw CannotWrite($"The folder of '{target}' does not exist. Create it, or choose another {parameter}.");
        }
        if (!overwrites && File.Exists(target))
        {
            throw new HetTestException(
                ErrorId.OutputExists,
                $"'{path}' already exists. Add -Force to overwrite it, or choose another {parameter}.");
        }
        if (IsDeviceOrPipe(new FileInfo(target)))
        {
            throw CannotWrite($"'{path}' is a device or a pipe. Give {parameter} the name of an ordinary file.");
        }
    }

    private void Guard(Action step)
    {
        try
        {
            step();
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            throw CannotWrite(
                $"'{path}' cannot be written: {exception.Message} " +
                "Check the permissions and free space, and that no program has it open.",
                exception);
        }
    }
}
