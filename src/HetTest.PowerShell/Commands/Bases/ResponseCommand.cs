using System.Collections;
using System.Management.Automation;
using HetTest.Core.Input;
using HetTest.Core.Modelling;

namespace HetTest.PowerShell.Commands;

/// <summary>A cmdlet that reads all its rows, and then analyses a response in each group of them.</summary>
public abstract class ResponseCommand : HetTestCommand
{
    private ModelReader reader = null!;

    private protected ResponseCommand()
    {
    }

    [Parameter(Position = 0), ValidateNotNullOrEmpty, ArgumentCompleter(typeof(NameCompleter))]
    public virtual string? Response { get; set; }

    [Parameter, ValidateNotNullOrEmpty, ArgumentCompleter(typeof(NameCompleter))]
    public string[] Stack { get; set; } = [];

    [Parameter]
    public IDictionary? Baseline { get; set; }

    [Parameter, ValidateNotNullOrEmpty, ArgumentCompleter(typeof(NameCompleter))]
    [OneColumn("To combine them, write a calculation such as -Weight 'a * b'.")]
    public string? Weight { get; set; }

    [Parameter, ValidateNotNullOrEmpty, ArgumentCompleter(typeof(NameCompleter))]
    public string[] GroupBy { get; set; } = [];

    private protected sealed override void Begin(IRowSource rows, CellOptions cells)
    {
        ModelRequest request = new()
        {
            Response = Response,
            Stack = Stack,
            Baselines = Arguments.Texts(Baseline),
            Weight = Weight,
            GroupBy = GroupBy,
            Cells = cells,
        };
        reader = new(Prepare(AddTerms(request)), rows);
    }

    private protected override void End()
    {
        ModelData data = Compute(workload => reader.ReadToEnd(Log, workload));
        Streams.Write(Log);
        Run(data);
    }

    /// <summary>Adds what the response depends on.</summary>
    private protected abstract ModelRequest AddTerms(ModelRequest request);

    /// <summary>Checks the cmdlet's own parameters, and adds its other columns to the request.</summary>
    private protected virtual ModelRequest Prepare(ModelRequest request) => request;

    private protected abstract void Run(ModelData data);

    /// <summary>Selects the view with one line per group, where each group has one result.</summary>
    private protected object Viewed(object result, bool isOnePerGroup) =>
        GroupBy.Length > 0 && isOnePerGroup ? WithView(result, "ByGroup") : result;

    private protected static object WithView(object result, string view)
    {
        PSObject viewed = new(result);
        viewed.TypeNames.Insert(0, $"{result.GetType().FullName}#{view}");
        return viewed;
    }
}
