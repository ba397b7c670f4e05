using System.Management.Automation;
using HetTest.Core;
using HetTest.Core.Analyses;
using HetTest.Core.Analyses.Predictions;
using HetTest.Core.Input;

namespace HetTest.PowerShell.Commands;

[Cmdlet(VerbsCommon.Get, "RegressionPrediction"), OutputType(typeof(RegressionPrediction))]
public sealed class GetRegressionPredictionCommand : HetTestCommand
{
    private IRowSource source = null!;
    private PredictionStream stream = null!;

    [Parameter(Position = 0)]
    public object[]? Fit { get; set; }

    [Parameter]
    public double ConfidenceLevel { get; set; } = 0.95;

    [Parameter, ValidateSet("Normal", "Empirical")]
    public string Interval { get; set; } = "Normal";

    [Parameter]
    public SwitchParameter OriginalScale { get; set; }

    [Parameter, ValidateNotNullOrEmpty, ArgumentCompleter(typeof(NameCompleter))]
    public string? SolveFor { get; set; }

    [Parameter, ValidateNotNullOrEmpty, SupportsWildcards, ArgumentCompleter(typeof(NameCompleter))]
    public string[] Property { get; set; } = [];

    /// <summary>Results are written as rows are read, which only the pipeline's own thread may do.</summary>
    private protected override int Threads => 1;

    private protected override void Begin(IRowSource rows, CellOptions cells)
    {
        List<FitOutcome> outcomes = [.. FitArguments.Outcomes(Fit)];
        if (outcomes.Count == 0)
        {
            throw Errors.InvalidParameter(
                "No fit was given. Add -Fit with the result of Get-RegressionFit or Import-RegressionFit, " +
                "and give the new rows by pipeline or with -Path.");
        }
        PredictionOptions options = new()
        {
            ConfidenceLevel = Arguments.ConfidenceLevel(ConfidenceLevel, Streams),
            Interval = Arguments.Choice<IntervalKind>(Interval),
            UsesOriginalScale = OriginalScale,
            SolveFor = SolveFor,
            Cells = cells,
        };
        options = CarriedProperties.AddTo(options, Property);
        FitSet fits = new(outcomes, options);
        foreach (Notice warning in fits.Warnings(options)) Streams.Warn(warning);
        stream = new(fits, options, new Writer(this));
        source = rows;
        source.Open(stream);
    }

    private protected override void End()
    {
        // Ctrl-C needs no token here: it makes the next write throw.
        source.ReadToEnd(Log, new(Threads, CancellationToken.None));
        Streams.Write(Log);
        if (stream.RowCount > 0) return;
        throw new HetTestException(ErrorId.NoRows, "The file has a header, but no rows to predict. Check its source.");
    }

    private sealed class Writer(Cmdlet cmdlet) : IPredictionReceiver
    {
        public void Accept(Prediction prediction, KeyValuePair<string, object?>[] carried)
        {
            RegressionPrediction result = new(prediction);
            cmdlet.WriteObject(carried.Length == 0 ? result : CarriedProperties.Attach(result, carried));
        }

        public void Reject(int row, HetTestException error) =>
            cmdlet.WriteError(Errors.ToRecord(error, error.Message, row));
    }
}

/// <summary>-Property: columns of the new rows that go on the predictions.</summary>
internal static class CarriedProperties
{
    /// <summary>The result's own properties, and the names that PowerShell keeps for itself.</summary>
    private static readonly HashSet<string> Taken = new(
        [
            .. typeof(RegressionPrediction).GetProperties().Select(property => property.Name),
            "PSObject", "PSBase", "PSAdapted", "PSExtended", "PSTypeNames",
        ],
        StringComparer.OrdinalIgnoreCase);

    public static PredictionOptions AddTo(PredictionOptions options, string[] properties)
    {
        // Only * makes a pattern, since brackets and question marks are common in the names of columns.
        string[] names = Array.FindAll(properties, name => !name.Contains('*'));
        WildcardPattern[] patterns = [.. properties.Except(names).Select(ToPattern)];
        if (Array.Find(names, name => Taken.Contains(name.Trim())) is { } taken)
        {
            throw Errors.InvalidParameter(
                $"-Property {Wording.Quote(taken)} would hide the result's own property of that name. " +
                "Leave it out, or rename the column with Select-Object.");
        }
        return options with
        {
            CarriedColumns = names,
            AlsoCarries = name => !Taken.Contains(name) && patterns.Any(pattern => pattern.IsMatch(name)),
        };
    }

    public static PSObject Attach(RegressionPrediction result, KeyValuePair<string, object?>[] cells)
    {
        PSObject wrapper = new(result);
        PSMemberInfoCollection<PSPropertyInfo> properties = wrapper.Properties;
        foreach (KeyValuePair<string, object?> cell in cells)
        {
            properties.Add(new PSNoteProperty(cell.Key, cell.Value), preValidated: true);
        }
        return wrapper;
    }

    private static WildcardPattern ToPattern(string text) =>
        new(string.Join("*", text.Split('*').Select(WildcardPattern.Escape)), WildcardOptions.IgnoreCase);
}
