using System.Globalization;
using System.Management.Automation;
using HetTest.Core;
using HetTest.Core.Analyses;
using HetTest.Core.Input;

namespace HetTest.PowerShell.Commands;

/// <summary>
/// A cmdlet that reads rows. There is one parameter set and nothing in it is mandatory: sets would be resolved again
/// for every row, and a prompt for a missing value would hang an unattended job.
/// </summary>
public abstract class HetTestCommand : PSCmdlet, IDisposable
{
    private readonly Action addInputObject;
    private RowBinder? objects;

    private protected HetTestCommand()
    {
        Streams = new(this);
        addInputObject = () => objects?.Add(InputObject);
    }

    [Parameter(ValueFromPipeline = true)]
    public PSObject? InputObject { get; set; }

    [Parameter, ValidateNotNullOrEmpty, SupportsWildcards]
    public string? Path { get; set; }

    [Parameter, ValidateNotNullOrEmpty, Alias("PSPath")]
    public string? LiteralPath { get; set; }

    [Parameter]
    public string? Delimiter { get; set; }

    [Parameter, ArgumentCompleter(typeof(NameCompleter))]
    public object? Encoding { get; set; }

    [Parameter, ValidateNotNullOrEmpty, ArgumentCompleter(typeof(NameCompleter))]
    public string? WorksheetName { get; set; }

    [Parameter]
    public CultureInfo? Culture { get; set; }

    [Parameter, ValidateNotNullOrEmpty]
    public string[] MissingValue { get; set; } = [];

    private protected CommandStreams Streams { get; }

    /// <summary>What was said about the call and the data.</summary>
    private protected Log Log { get; } = new();

    /// <summary>The file that is read, if the rows come from one.</summary>
    private protected DataFile? SourceFile { get; private set; }

    /// <summary>With one, piped rows reach the sink at once, on the pipeline's own thread.</summary>
    private protected virtual int Threads => Environment.ProcessorCount;

    void IDisposable.Dispose()
    {
        Streams.Dispose();
        GC.SuppressFinalize(this);
    }

    protected sealed override void BeginProcessing() => Streams.Guard(() =>
    {
        WarmUp.Start(Threads);
        CellOptions cells = ToCellOptions();
        SourceFile = ToFile();
        objects = SourceFile is null ? new(Threads) : null;
        Begin((IRowSource?)SourceFile ?? objects!, cells);
    });

    protected sealed override void ProcessRecord() => Streams.Guard(addInputObject);

    protected sealed override void EndProcessing() => Streams.Guard(End);

    protected sealed override void StopProcessing() => Streams.Stop();

    /// <summary>Checks the cmdlet's own parameters before any row is read, and opens the source.</summary>
    private protected abstract void Begin(IRowSource rows, CellOptions cells);

    /// <summary>Reads the source to its end, and writes the results.</summary>
    private protected abstract void End();

    private protected T Compute<T>(Func<Workload, T> work) => Streams.Compute(Threads, work);

    private CellOptions ToCellOptions()
    {
        if (Culture is not { Name.Length: > 0 } || IsKnown(Culture)) return new(Culture, MissingValue);
        throw Errors.InvalidParameter(
            $"-Culture {Wording.Quote(Culture.Name)} is not known on this machine. " +
            "Give a name such as en-US, en-GB or de-DE.");
    }

    /// <summary>Null if the rows come as objects.</summary>
    private DataFile? ToFile()
    {
        bool hasObjects = MyInvocation.ExpectingInput || Streams.IsGiven(nameof(InputObject));
        if (new[] { Path is not null, LiteralPath is not null, hasObjects }.Count(isGiven => isGiven) > 1)
        {
            throw Errors.InvalidParameter(
                "The rows are given twice. Use only one of -Path, -LiteralPath, and the pipeline or -InputObject.");
        }
        if ((Path ?? LiteralPath) is not { } path)
        {
            Streams.WarnIfGiven("it applies only to -Path", nameof(Delimiter), nameof(Encoding), nameof(WorksheetName));
            return null;
        }
        string resolved = FileArguments.Resolve(this, path, isLiteral: Path is null);
        return new(resolved, FileArguments.Delimiter(Delimiter), FileArguments.Encoding(Encoding), WorksheetName);
    }

    /// <summary>
    /// .NET makes up a culture for any well-formed name, so a typing error would pass. Some real names are listed only
    /// with their script, as zh-CN is under zh-Hans; those are known by their parent.
    /// </summary>
    private static bool IsKnown(CultureInfo culture) => CultureInfo.GetCultures(CultureTypes.AllCultures).Any(known =>
        known.Name == culture.Name || (known.Parent.Name.Contains('-') && known.Parent.Equals(culture.Parent)));
}
