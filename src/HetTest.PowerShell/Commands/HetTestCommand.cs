using System.Management.Automation;
using HetTest.Core;
using HetTest.Core.Analyses;
using HetTest.Core.Data;

namespace HetTest.PowerShell.Commands;

/// <summary>Joins the library to a pipeline: progress, Ctrl-C, and the result, warning and error streams.</summary>
public abstract class HetTestCommand : PSCmdlet, IDisposable
{
    private const int MostWarnings = 10;
    private readonly CancellationTokenSource stopping = new();
    private bool hasFailed;

    private protected HetTestCommand()
    {
    }

    private protected virtual int Threads => Environment.ProcessorCount;

    void IDisposable.Dispose()
    {
        stopping.Dispose();
        GC.SuppressFinalize(this);
    }

    protected sealed override void StopProcessing() => stopping.Cancel();

    /// <summary>For ValidateSet parameters, whose values are the names of an enum.</summary>
    private protected static T Choice<T>(string name)
        where T : struct => Enum.TryParse(name, ignoreCase: true, out T value) ? value : throw new ArgumentOutOfRangeException(nameof(name));

    private protected static double Probability(double value, string parameter, string example) =>
        value is >= 1e-12 and <= 1 - 1e-12 ? value : throw Errors.InvalidParameter($"-{parameter} must lie between 0 and 1, but is {Wording.Number(value)}. Write {example}.");

    private protected bool IsGiven(string parameter) => MyInvocation.BoundParameters.ContainsKey(parameter);

    private protected void WarnIfGiven(string reason, params string[] parameters)
    {
        foreach (string parameter in parameters.Where(IsGiven)) WriteWarning($"-{parameter} is ignored: {reason}.");
    }

    /// <summary>Runs one step of the cmdlet. A fault in it ends the call.</summary>
    private protected void Guard(Action step)
    {
        try
        {
            if (!hasFailed) step();
        }
        catch (HetTestException error)
        {
            // A terminating error takes no notice of -ErrorAction: under Stop, a script would carry on and exit with 0.
            hasFailed = true;
            if (IsGiven("ErrorAction")) WriteError(Errors.ToRecord(error));
            else ThrowTerminatingError(Errors.ToRecord(error));
        }
    }

    /// <summary>Does the work on another thread, so that this one can show its progress and return at once on Ctrl-C.</summary>
    private protected T Compute<T>(Func<Workload, T> work)
    {
        Workload workload = new(Threads, stopping.Token);
        Task<T> task = Task.Factory.StartNew(() => work(workload), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        ProgressRecord? progress = null;
        try
        {
            while (Task.WaitAny([task], progress is null ? 500 : 200, stopping.Token) < 0)
            {
                progress = new(GetHashCode() & int.MaxValue, MyInvocation.MyCommand.Name, workload.Activity) { PercentComplete = workload.PercentComplete };
                WriteProgress(progress);
            }
            if (progress is not null) WriteProgress(new(progress.ActivityId, progress.Activity, "Done") { RecordType = ProgressRecordType.Completed });
            return task.GetAwaiter().GetResult();
        }
        catch (OperationCanceledException)
        {
            throw new PipelineStoppedException();
        }
        catch (PipelineStoppedException)
        {
            stopping.Cancel();
            throw;
        }
    }

    private protected void Write(Log log)
    {
        log.Details.ForEach(WriteVerbose);
        log.Warnings.ForEach(WriteWarning);
    }

    /// <summary>Emits each group's results and errors in order. <paramref name="publish"/> may return null to emit nothing.</summary>
    private protected void Write<T>(Findings<T>[] groups, Func<T, object?> publish)
        where T : class
    {
        int warnings = 0;
        foreach (Findings<T> group in groups)
        {
            foreach (string detail in group.Log.Details) WriteVerbose(Errors.InGroup(group.Group, detail));
            foreach (string warning in group.Log.Warnings)
            {
                if (++warnings <= MostWarnings) WriteWarning(Errors.InGroup(group.Group, warning));
            }
            foreach ((T? result, HetTestException? error) in group.Items)
            {
                if (error is not null) WriteError(Errors.ToRecord(error, group.Group));
                else if (publish(result!) is { } output) WriteObject(output);
            }
        }
        if (warnings > MostWarnings) WriteWarning($"{Wording.Count(warnings - MostWarnings, "more warning")} not shown. Those about a result are in its Note.");
    }
}
