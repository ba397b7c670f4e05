using System.Globalization;
using System.Management.Automation;
using HetTest.Core;
using HetTest.Core.Analyses;
using HetTest.Core.Input;
using HetTest.Core.Modelling;

namespace HetTest.PowerShell.Commands;

/// <summary>
/// A cmdlet that reads rows. There is one parameter set and nothing in it is mandatory: sets would be resolved again
/// for every row, and a prompt for a missing value would hang an unattended job.
/// </summary>
public abstract class HetTestCommand : PSCmdlet, IDisposable
{
    private readonly SourceOptions source = new();
    private readonly Action addInputObject;
    private RowBinder? objects;
    private PipeIntake? intake;

    private protected HetTestCommand()
    {
        Streams = new(this);
        addInputObject = AddInputObject;
    }

    [Parameter(ValueFromPipeline = true)]
    public PSObject? InputObject { get; set; }

    [Parameter, ValidateNotNullOrEmpty, SupportsWildcards]
    public string? Path { get => source.Path; set => source.Path = value; }

    [Parameter, ValidateNotNullOrEmpty, Alias("PSPath")]
    public string? LiteralPath { get => source.LiteralPath; set => source.LiteralPath = value; }

    [Parameter]
    public string? Delimiter { get => source.Delimiter; set => source.Delimiter = value; }

    [Parameter, ArgumentCompleter(typeof(NameCompleter))]
    public object? Encoding { get => source.Encoding; set => source.Encoding = value; }

    [Parameter, ValidateNotNullOrEmpty, ArgumentCompleter(typeof(NameCompleter))]
    public string? WorksheetName { get => source.WorksheetName; set => source.WorksheetName = value; }

    [Parameter]
    public CultureInfo? Culture { get => source.Culture; set => source.Culture = value; }

    [Parameter, ValidateNotNullOrEmpty]
    public string[] MissingValue { get => source.MissingValue; set => source.MissingValue = value; }

    private protected CommandStreams Streams { get; }

    /// <summary>What was said about the call and the data.</summary>
    private protected Log Log { get; } = new();

    /// <summary>The file that is read, if the rows come from one.</summary>
    private protected DataFile? SourceFile { get; private set; }

    /// <summary>With one, piped rows reach the sink at once, on the pipeline's own thread.</summary>
    private protected virtual int Threads => Environment.ProcessorCount;

    private protected virtual bool WritesAsItReads => false;

    void IDisposable.Dispose()
    {
        Streams.Dispose();
        GC.SuppressFinalize(this);
    }

    protected sealed override void BeginProcessing() => Streams.Guard(() =>
    {
        WarmUp.Start(Threads);
        CellOptions cells = source.ToCellOptions();
        SourceFile = source.ToFile(this, Streams);
        objects = SourceFile is null ? new(Threads) : null;
        intake = objects is null || WritesAsItReads ? null : new(this, objects.Add);
        Begin((IRowSource?)SourceFile ?? objects!, cells);
    });

    protected sealed override void ProcessRecord() => Streams.Guard(addInputObject);

    protected sealed override void EndProcessing() => Streams.Guard(() =>
    {
        intake?.ThrowIfFailed();
        End();
    });

    protected sealed override void StopProcessing() => Streams.Stop();

    /// <summary>Checks the cmdlet's own parameters before any row is read, and opens the source.</summary>
    private protected abstract void Begin(IRowSource rows, CellOptions cells);

    /// <summary>Reads the source to its end, and writes the results.</summary>
    private protected abstract void End();

    private protected T Compute<T>(Func<Workload, T> work) => Streams.Compute(Threads, work);

    /// <summary>Reads the rest of the rows, and tells what was noticed in them.</summary>
    private protected ModelData ReadToEnd(ModelReader reader)
    {
        ModelData data = Compute(workload => reader.ReadToEnd(Log, workload));
        Streams.Write(Log);
        return data;
    }

    private void AddInputObject()
    {
        if (intake is not null) intake.Add(InputObject);
        else objects?.Add(InputObject);
    }
}
