using System.Runtime.InteropServices;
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

    public FileOperations Files { get; init; } = new();

    /// <summary>Fails before any long work is done.</summary>
    /// <param name="dataPath">The file that is read, which even -Force must not overwrite.</param>
    public void Check(string? dataPath = null) => Guard(() =>
    {
        CheckName();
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
        CheckName();
        string target = FileLinks.Follow(path);
        CheckTarget(target);
        string temporary = Combine(GetDirectoryName(target)!, $".{Guid.NewGuid():N}.tmp");
        string backup = ChangeExtension(temporary, ".old");
        bool replaces = overwrites && File.Exists(target);
        try
        {
            if (replaces) Replace(target, temporary, backup, text);
            else Create(target, temporary, text);
        }
        finally
        {
            // Without a target, these two are all that is left of it.
            if (!replaces || File.Exists(target)) Array.ForEach([temporary, backup], Discard);
        }
    });

    /// <summary>.NET Framework refuses a name with the last two.</summary>
    private static bool IsRefusal(Exception exception) =>
        exception is IOException or UnauthorizedAccessException or ArgumentException or NotSupportedException;

    private static bool Succeeds(Action step)
    {
        try
        {
            step();
            return true;
        }
        catch (Exception exception) when (IsRefusal(exception))
        {
            return false;
        }
    }

    private static void Fill(string file, FileMode mode, string text)
    {
        byte[] bytes = Encoding.UTF8.GetBytes(text);
        using FileStream stream = new(file, mode, FileAccess.Write);
        stream.Write(bytes, 0, bytes.Length);
        stream.Flush(flushToDisk: true);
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

    private void Create(string target, string temporary, string text)
    {
        Fill(temporary, FileMode.CreateNew, text);
        Files.Move(temporary, target);
    }

    private void Replace(string target, string temporary, string backup, string text)
    {
        // A copy has the old file's mode from its first moment, which netstandard2.0 has no other way to arrange.
        FileInfo copy = new FileInfo(target).CopyTo(temporary);
        bool isReadOnly = copy.IsReadOnly;
        if (isReadOnly) copy.IsReadOnly = false;
        Fill(temporary, FileMode.Truncate, text);
        try
        {
            if (isReadOnly && Files.FollowWindows) new FileInfo(target).IsReadOnly = false;

            // On a share, a user may be allowed to write a file but not to set its permissions.
            Files.Replace(temporary, target, backup, ignoreMetadataErrors: true);
        }
        catch (Exception exception) when (IsRefusal(exception) && !File.Exists(target))
        {
            // Windows can stop halfway, with the old file under the backup's name.
            if (Succeeds(() => Files.Move(temporary, target))) return;
            if (Succeeds(() => Files.Move(backup, target))) throw;
            throw CannotWrite(
                $"'{path}' cannot be written: {exception.Message} Its new content is in '{temporary}'" +
                (File.Exists(backup) ? $", and its old in '{backup}'. Rename one of them." : ". Rename that."),
                exception);
        }
        finally
        {
            if (isReadOnly && new FileInfo(target) is { Exists: true, IsReadOnly: false } file) file.IsReadOnly = true;
        }
    }

    /// <summary>A scanner for viruses may still hold the file, which is no reason to fail.</summary>
    private void Discard(string file) => Succeeds(() =>
    {
        if (Files.FollowWindows && File.Exists(file)) new FileInfo(file).IsReadOnly = false;
        Files.Delete(file);
    });

    /// <summary>Windows would take what follows a colon for a hidden stream of another file.</summary>
    private void CheckName()
    {
        string name = path.Substring(path.LastIndexOfAny([DirectorySeparatorChar, AltDirectorySeparatorChar]) + 1);
        if (!Files.FollowWindows || name.IndexOfAny([.. "<>:\"|?*"]) < 0) return;
        throw CannotWrite($"'{path}' is no name for a file on Windows. Give {parameter} one without < > : \" | ? *");
    }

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
        catch (Exception exception) when (IsRefusal(exception))
        {
            throw CannotWrite(
                $"'{path}' cannot be written: {exception.Message} " +
                "Check the permissions and free space, and that no program has it open.",
                exception);
        }
    }
}

/// <summary>The steps of writing that differ between systems, and that tests make fail as Windows can.</summary>
internal class FileOperations
{
    /// <summary>Windows neither replaces nor deletes a read-only file, and forbids some signs in names.</summary>
    public virtual bool FollowWindows => RuntimeInformation.IsOSPlatform(OSPlatform.Windows);

    public virtual void Move(string source, string target) => File.Move(source, target);

    public virtual void Delete(string file) => File.Delete(file);

    public virtual void Replace(string source, string target, string backup, bool ignoreMetadataErrors) =>
        File.Replace(source, target, backup, ignoreMetadataErrors);
}
