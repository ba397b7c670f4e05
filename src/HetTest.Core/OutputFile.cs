using System.Text;

namespace HetTest.Core;

/// <summary>A file to write. It appears whole or not at all.</summary>
internal sealed class OutputFile(string path, string parameter, bool overwrites)
{
    public string Path => path;

    /// <summary>Fails before any long work is done.</summary>
    public void Check(string? dataPath = null)
    {
        if (path.Equals(dataPath, StringComparison.OrdinalIgnoreCase)) throw new HetTestException(ErrorId.InvalidParameter, $"{parameter} is the data file itself. Choose another name.");
        if (Directory.Exists(path)) throw new HetTestException(ErrorId.CannotWrite, $"'{path}' is a folder. Give {parameter} a file name, such as report.html.");
        if (!Directory.Exists(System.IO.Path.GetDirectoryName(path))) throw new HetTestException(ErrorId.CannotWrite, $"The folder of '{path}' does not exist. Create it, or choose another {parameter}.");
        if (!overwrites && File.Exists(path)) throw new HetTestException(ErrorId.OutputExists, $"'{path}' already exists. Add -Force to overwrite it, or choose another {parameter}.");
    }

    public void Write(string html)
    {
        string temporary = System.IO.Path.Combine(System.IO.Path.GetDirectoryName(path)!, $".{Guid.NewGuid():N}.tmp");
        try
        {
            File.WriteAllBytes(temporary, Encoding.UTF8.GetBytes(html));
            if (overwrites && File.Exists(path)) File.Replace(temporary, path, null);
            else File.Move(temporary, path);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            if (File.Exists(temporary)) File.Delete(temporary);
            Check();
            throw new HetTestException(ErrorId.CannotWrite, $"'{path}' cannot be written: {exception.Message} Check the permissions and free space, and that no program has it open.", exception);
        }
    }
}
