using System.Collections.ObjectModel;
using System.Management.Automation;
using System.Reflection;
using System.Runtime.ExceptionServices;

namespace HetTest.PowerShell;

/// <summary>
/// Takes a cmdlet's piped objects. PowerShell binds each by a search through all the parameters, which costs several
/// times what we then do with it. So a long pipeline is diverted, and its objects come straight from the pipe: in the
/// same order, on the same thread and at the same moment. PowerShell keeps the pipe private; where it cannot be found,
/// all objects are bound as usual.
/// </summary>
/// <param name="take">Must not write to any stream, since it may run while the command before is writing.</param>
internal sealed class PipeIntake(Cmdlet cmdlet, Action<object?> take)
{
    private const int ObjectsBeforeDiversion = 1000;
    private const BindingFlags Private = BindingFlags.Instance | BindingFlags.NonPublic;

    private long boundCount;
    private ExceptionDispatchInfo? fault;

    /// <summary>For an object that PowerShell has bound.</summary>
    public void Add(object? item)
    {
        ThrowIfFailed();
        take(item);
        boundCount++;
        if (boundCount == ObjectsBeforeDiversion) DivertTo(new Outlet(this));
    }

    public void ThrowIfFailed() => fault?.Throw();

    /// <param name="outlet">Null to end the diversion.</param>
    private void DivertTo(Outlet? outlet)
    {
        ICommandRuntime runtime = cmdlet.CommandRuntime;
        object? pipe = runtime.GetType().GetProperty("InputPipe", Private)?.GetValue(runtime);
        FieldInfo? collection = pipe?.GetType().GetField("_resultCollection", Private);
        if (collection?.FieldType == typeof(Collection<PSObject>)) collection.SetValue(pipe, outlet);
    }

    private void AddDiverted(object? item)
    {
        try
        {
            take(item);
        }
        catch (Exception exception)
        {
            // Thrown here, it would count as a fault of the command before. The next object is bound, and meets it.
            fault = ExceptionDispatchInfo.Capture(exception);
            DivertTo(null);
        }
    }

    /// <summary>A pipe that has a collection puts its objects there. This one keeps none.</summary>
    private sealed class Outlet(PipeIntake intake) : Collection<PSObject?>
    {
        protected override void InsertItem(int index, PSObject? item) => intake.AddDiverted(item);
    }
}
