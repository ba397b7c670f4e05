using System.Management.Automation;

namespace HetTest.PowerShell.Commands;

/// <summary>A cmdlet that names a file of saved fits. Nothing is mandatory, since a prompt would hang a job.</summary>
public abstract class FitFileCommand : PSCmdlet, IDisposable
{
    private protected FitFileCommand() => Streams = new(this);

    private protected CommandStreams Streams { get; }

    void IDisposable.Dispose()
    {
        Streams.Dispose();
        GC.SuppressFinalize(this);
    }

    /// <summary>The value of whichever of -Path and -LiteralPath was given.</summary>
    private protected static T Either<T>(T? path, T? literalPath)
        where T : class
    {
        if (path is not null && literalPath is not null)
        {
            throw Errors.InvalidParameter("The file is named twice. Use only one of -Path and -LiteralPath.");
        }
        return path ?? literalPath ?? throw Errors.InvalidParameter("No file was named. Add -Path fit.json.");
    }
}
