using System.Management.Automation;
using HetTest.Core;
using HetTest.Core.Analyses;

namespace HetTest.PowerShell;

/// <summary>Joins the library to one call of a cmdlet: progress, Ctrl-C, and the output and message streams.</summary>
internal sealed class CommandStreams(PSCmdlet cmdlet) : IDisposable
{
    private const int MostWarnings = 5;
    private const int MostGroupsNamed = 5;
    private readonly CancellationTokenSource stopping = new();
    private readonly List<string> warned = [];
    private bool hasFailed;

    public void Stop() => stopping.Cancel();

    public void Dispose() => stopping.Dispose();

    public bool IsGiven(string parameter) =>
        cmdlet.MyInvocation.BoundParameters.TryGetValue(parameter, out object? value)
        && value is not SwitchParameter { IsPresent: false };

    public void Warn(Notice warning) => Warn(warning.Text, [null]);

    public void WarnIfGiven(string reason, params string[] parameters)
    {
        foreach (string parameter in parameters.Where(IsGiven)) Warn(new IgnoredParameter(parameter, reason));
    }

    /// <summary>Runs one step of the cmdlet. A fault in it ends the call.</summary>
    public void Guard(Action step)
    {
        try
        {
            if (!hasFailed) step();
        }
        catch (HetTestException error)
        {
            Fail(error);
        }
        catch (OutOfMemoryException exception)
        {
            Fail(Errors.OutOfMemory(exception));
        }
    }

    /// <summary>Works on another thread, so that this one can show progress and return at once on Ctrl-C.</summary>
    public T Compute<T>(int threads, Func<Workload, T> work)
    {
        Workload workload = new(threads, stopping.Token);
        Task<T> task = Task.Factory.StartNew(
            () => work(workload), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        try
        {
            ShowProgress(task, workload);
            return task.GetAwaiter().GetResult();
        }
        catch (OperationCanceledException)
        {
            throw new PipelineStoppedException();
        }
        catch (PipelineStoppedException)
        {
            Stop();
            throw;
        }
    }

    public void Write(Log log)
    {
        foreach (string detail in log.VerboseLines) cmdlet.WriteVerbose(detail);
        foreach (Notice warning in log.Warnings) Warn(warning);
    }

    /// <summary>Emits the groups' warnings, and then each group's results and errors in order.</summary>
    /// <param name="publish">Gives the object to emit, or null for none.</param>
    public void Write<T>(GroupResults<T>[] groups, Func<T, object?> publish)
        where T : class
    {
        WriteWarnings(groups);
        foreach (GroupResults<T> group in groups)
        {
            foreach (string detail in group.Log.VerboseLines) cmdlet.WriteVerbose(Errors.InGroup(group.Group, detail));
            foreach ((T? result, HetTestException? error) in group.Items)
            {
                if (error is not null) cmdlet.WriteError(Errors.ToRecord(error, group.Group));
                else if (publish(result!) is { } output) WriteResult(output);
            }
        }
    }

    private void WriteResult(object result)
    {
        if (warned.Count > 0) View.Warned.GetValue(RowObject.Unwrap(result)!, _ => warned);
        cmdlet.WriteObject(result);
    }

    private void Warn(string text, List<string?> groups)
    {
        cmdlet.WriteWarning(groups.Count == 1
            ? Errors.InGroup(groups[0], text)
            : $"Groups {Wording.List(groups.OfType<string>(), MostGroupsNamed)}: {text}");

        // A warning that nobody sees stays in the result's view.
        cmdlet.MyInvocation.BoundParameters.TryGetValue("WarningAction", out object? action);
        if ($"{action ?? cmdlet.GetVariableValue("WarningPreference")}" == "Continue") warned.Add(text);
    }

    /// <summary>A warning that several groups share is given once.</summary>
    private void WriteWarnings<T>(GroupResults<T>[] groups)
        where T : class
    {
        ILookup<string, string?> groupsByWarning = groups
            .SelectMany(group => group.Log.Warnings.Select(warning => (warning.Text, group.Group)))
            .ToLookup(pair => pair.Text, pair => pair.Group);
        int shown = groups.Length == 1 ? groupsByWarning.Count : MostWarnings;
        foreach (var warning in groupsByWarning.Take(shown)) Warn(warning.Key, [.. warning]);
        if (groupsByWarning.Count <= shown) return;
        string hidden = Wording.Count(groupsByWarning.Count - shown, "more warning");
        cmdlet.WriteWarning($"{hidden} not shown. Those about a result are in its Note.");
    }

    private void Fail(HetTestException error)
    {
        // A terminating error takes no notice of -ErrorAction: under Stop, a script would carry on and exit with 0.
        hasFailed = true;
        if (IsGiven("ErrorAction")) cmdlet.WriteError(Errors.ToRecord(error));
        else cmdlet.ThrowTerminatingError(Errors.ToRecord(error));
    }

    private void ShowProgress(Task task, Workload workload)
    {
        ProgressRecord progress = new(GetHashCode() & int.MaxValue, cmdlet.MyInvocation.MyCommand.Name, "Starting");
        bool isShown = false;
        while (Task.WaitAny([task], isShown ? 200 : 500, stopping.Token) < 0)
        {
            progress.StatusDescription = workload.Activity;
            progress.PercentComplete = workload.PercentComplete;
            cmdlet.WriteProgress(progress);
            isShown = true;
        }
        progress.RecordType = ProgressRecordType.Completed;
        if (isShown) cmdlet.WriteProgress(progress);
    }
}

internal static class Errors
{
    public static HetTestException InvalidParameter(string message) => new(ErrorId.InvalidParameter, message);

    public static HetTestException OutOfMemory(OutOfMemoryException exception) => new(
        ErrorId.LimitExceeded,
        "There is not enough memory for this call. Use fewer rows, predictors or levels, or a machine with more.",
        exception);

    public static string InGroup(string? group, string message) =>
        group is null ? message : $"Group {Wording.Quote(group)}: {message}";

    /// <summary>The record's target is the group, if there is one.</summary>
    public static ErrorRecord ToRecord(HetTestException error, string? group = null) =>
        ToRecord(error, InGroup(group, error.Message), group);

    public static ErrorRecord ToRecord(HetTestException error, string message, object? target) =>
        new(new InvalidOperationException(message, error.InnerException), $"{error.Id}", CategoryOf(error.Id), target);

    private static ErrorCategory CategoryOf(ErrorId id) => id switch
    {
        ErrorId.InvalidParameter or ErrorId.UnknownMethod or ErrorId.UnknownTerm => ErrorCategory.InvalidArgument,
        ErrorId.NegativeVariance or ErrorId.NotApplicable => ErrorCategory.InvalidArgument,
        ErrorId.SingularRestriction => ErrorCategory.InvalidArgument,
        ErrorId.InvalidFormula or ErrorId.InvalidRestriction => ErrorCategory.ParserError,
        ErrorId.LimitExceeded => ErrorCategory.LimitsExceeded,
        ErrorId.FileNotFound or ErrorId.UnknownColumn or ErrorId.UnknownWorksheet => ErrorCategory.ObjectNotFound,
        ErrorId.UnknownLevel or ErrorId.UnknownGroup => ErrorCategory.ObjectNotFound,
        ErrorId.UnreadableFile => ErrorCategory.ReadError,
        ErrorId.InvalidInputObject => ErrorCategory.InvalidType,
        ErrorId.NoMaximum or ErrorId.UndefinedStatistic or ErrorId.LeverageOne => ErrorCategory.InvalidResult,
        ErrorId.NoSolution => ErrorCategory.InvalidResult,
        ErrorId.OutputExists => ErrorCategory.ResourceExists,
        ErrorId.CannotWrite => ErrorCategory.WriteError,
        _ => ErrorCategory.InvalidData,
    };
}
