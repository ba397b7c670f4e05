using System.Globalization;
using System.Management.Automation;
using HetTest.Core;
using HetTest.Core.Analyses;
using HetTest.Core.Data;
using HetTest.Core.Data.Files;
using HetTest.Core.Regression;

namespace HetTest.PowerShell.Commands;

/// <summary>
/// How every cmdlet takes its observations and its model. There is one parameter set and nothing in it is mandatory:
/// sets would be resolved again for every row, and a prompt for a missing value would hang an unattended job.
/// </summary>
public abstract class ModelCommand : HetTestCommand
{
    private ModelRequest? request;
    private RowBinder? rows;
    private DataFile? file;

    private protected ModelCommand()
    {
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

    [Parameter(Position = 1), ValidateNotNullOrEmpty, ArgumentCompleter(typeof(NameCompleter))]
    public string[] Predictor { get; set; } = [];

    [Parameter, ValidateNotNullOrEmpty, ArgumentCompleter(typeof(NameCompleter))]
    public string[] VariancePredictor { get; set; } = [];

    [Parameter, ValidateNotNullOrEmpty]
    public string? Formula { get; set; }

    [Parameter]
    public SwitchParameter NoIntercept { get; set; }

    [Parameter, ValidateNotNullOrEmpty, ArgumentCompleter(typeof(NameCompleter))]
    public string[] Categorical { get; set; } = [];

    [Parameter, ValidateNotNullOrEmpty, ArgumentCompleter(typeof(NameCompleter))]
    public string? Weight { get; set; }

    [Parameter, ValidateNotNullOrEmpty, ArgumentCompleter(typeof(NameCompleter))]
    public string[] GroupBy { get; set; } = [];

    [Parameter, ValidateSet("Exponential", "Power", "Linear")]
    public string VarianceFunction { get; set; } = "Exponential";

    [Parameter, NoDecimalComma]
    public double VarianceExponent { get; set; } = 1;

    private protected VarianceFunction Function => Choice<VarianceKind>(VarianceFunction) is var kind && kind == VarianceKind.Linear ? new(kind, VarianceExponent) : new(kind);

    /// <summary>The file that is read, if the rows come from one.</summary>
    private protected string? SourcePath => file?.Path;

    /// <summary>What was said about the call and the data.</summary>
    private protected Log Log => field ??= new();

    protected sealed override void BeginProcessing() => Guard(() =>
    {
        WarmUp.Start(Threads);
        if (!Function.IsLinear) WarnIfGiven("it needs -VarianceFunction Linear", nameof(VarianceExponent));
        else if (Math.Abs(VarianceExponent) is not (>= 0.1 and <= 100)) throw Errors.InvalidParameter("-VarianceExponent must lie between 0.1 and 100, or -100 and -0.1. Use 1 for a linear variance, 2 for a linear standard deviation.");
        if (Culture is { Name.Length: > 0 } && !IsKnown(Culture))
        {
            throw Errors.InvalidParameter($"-Culture {Wording.Quote(Culture.Name)} is not known on this machine. Give a name such as en-US, en-GB or de-DE.");
        }
        if ((Path is null ? 0 : 1) + (LiteralPath is null ? 0 : 1) + (MyInvocation.ExpectingInput || IsGiven(nameof(InputObject)) ? 1 : 0) > 1)
        {
            throw Errors.InvalidParameter("The rows are given twice. Use only one of -Path, -LiteralPath, and the pipeline or -InputObject.");
        }
        if ((Path ?? LiteralPath) is { } path) file = new(FileArguments.Resolve(this, path, Path is null), FileArguments.Delimiter(Delimiter), FileArguments.Encoding(Encoding), WorksheetName);
        else WarnIfGiven("it applies only to -Path", nameof(Delimiter), nameof(Encoding), nameof(WorksheetName));

        request = Prepare(new ModelRequest
        {
            Predictors = Predictor,
            VariancePredictors = VariancePredictor,
            Formula = Formula,
            NoIntercept = NoIntercept,
            Categorical = Categorical,
            Weight = Weight,
            GroupBy = GroupBy,
            Culture = Culture,
        });
        rows = new(request);
    });

    protected sealed override void ProcessRecord() => Guard(() => rows!.Add(InputObject));

    protected sealed override void EndProcessing() => Guard(() =>
    {
        if (!ShouldRun()) return;
        Table table = Compute(workload => file?.Read(request!, Log, workload) ?? rows!.Build(Log));
        Write(Log);
        Run(table);
    });

    /// <summary>Checks the cmdlet's own parameters before any row is read, and adds its columns to the request.</summary>
    private protected abstract ModelRequest Prepare(ModelRequest model);

    private protected virtual bool ShouldRun() => true;

    private protected abstract void Run(Table table);

    /// <summary>Selects the view with one line per group, where each group has one result.</summary>
    private protected object Viewed(object result, bool isOnePerGroup)
    {
        if (GroupBy.Length == 0 || !isOnePerGroup) return result;
        PSObject viewed = new(result);
        viewed.TypeNames.Insert(0, result.GetType().FullName + "#ByGroup");
        return viewed;
    }

    /// <summary>
    /// .NET makes up a culture for any well-formed name, so a typing error would pass. Some real names are listed only
    /// with their script, as zh-CN is under zh-Hans; those are known by their parent.
    /// </summary>
    private static bool IsKnown(CultureInfo culture) =>
        CultureInfo.GetCultures(CultureTypes.AllCultures).Any(known => known.Name == culture.Name || (known.Parent.Name.Contains('-') && known.Parent.Equals(culture.Parent)));
}
