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

    [Parameter, ValidateNotNullOrEmpty, ArgumentCompleter(typeof(PredictorCompleter))]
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
