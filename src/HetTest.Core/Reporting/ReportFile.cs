using System.Text;

namespace HetTest.Core.Reporting;

/// <summary>Where a report goes. It appears there whole or not at all.</summary>
internal sealed class ReportFile(string path, bool overwrites)
{
    /// <summary>Fails before any long work is done.</summary>
    public void Check()
    {
        if (Directory.Exists(path)) throw new HetTestException(ErrorId.CannotWrite, $"'{path}' is a folder. Give -OutputPath a file name, such as report.html.");
        if (!Directory.Exists(Path.GetDirectoryName(path))) throw new HetTestException(ErrorId.CannotWrite, $"The folder of '{path}' does not exist. Create it, or choose another -OutputPath.");
        if (!overwrites && File.Exists(path)) throw new HetTestException(ErrorId.OutputExists, $"'{path}' already exists. Add -Force to overwrite it, or choose another -OutputPath.");
    }

    public void Write(string html)
    {
        string temporary = Path.Combine(Path.GetDirectoryName(path)!, $".{Guid.NewGuid():N}.tmp");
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
