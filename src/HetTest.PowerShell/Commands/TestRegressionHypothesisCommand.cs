using System.Collections;
using System.Globalization;
using System.Management.Automation;
using HetTest.Core;
using HetTest.Core.Analyses;
using HetTest.Core.Input.Cells;
using HetTest.Core.Modelling;
using HetTest.Core.Sampling;

namespace HetTest.PowerShell.Commands;

[Cmdlet(VerbsDiagnostic.Test, "RegressionHypothesis"), OutputType(typeof(HypothesisResult))]
public sealed class TestRegressionHypothesisCommand : ModelCommand
{
    private readonly SimulationOptions simulation = new();
    private Hypothesis? hypothesis;

    [Parameter(Position = 0), ValidateNotNullOrEmpty, ArgumentCompleter(typeof(NameCompleter))]
    public string? Response { get; set; }

    [Parameter]
    public IDictionary? MeanCoefficient { get; set; }

    [Parameter]
    public IDictionary? VarianceCoefficient { get; set; }

    [Parameter]
    public double Alpha { get; set; } = 0.05;

    [Parameter, ValidateSet("Asymptotic", "MonteCarlo", "Bootstrap")]
    public string? PValueMethod { get => simulation.PValueMethod; set => simulation.PValueMethod = value; }

    [Parameter]
    public long Replicates { get => simulation.Replicates ?? 0; set => simulation.Replicates = value; }

    [Parameter]
    public int Seed { get => simulation.Seed; set => simulation.Seed = value; }

    [Parameter, ValidateRange(1, int.MaxValue)]
    public int ThrottleLimit { get => simulation.ThrottleLimit; set => simulation.ThrottleLimit = value; }

    private protected override int Threads => simulation.Threads;

    private protected override ModelRequest Prepare(ModelRequest model)
    {
        hypothesis = new(Values(MeanCoefficient, nameof(MeanCoefficient)), Values(VarianceCoefficient, nameof(VarianceCoefficient)), Arguments.Alpha(Alpha, Streams), simulation.ToPValueOptions());
        if (hypothesis.Mean.Count + hypothesis.Variance.Count == 0)
        {
            throw Errors.InvalidParameter("No hypothesis was given. Name terms and their values with -MeanCoefficient or -VarianceCoefficient, as in @{ Price = 0 }.");
        }
        if (!hypothesis.PValues.Plan().Simulates) SimulationOptions.WarnThatNothingIsSimulated(Streams);
        return model with { Response = Response };
    }

    private protected override void Run(ModelData data) =>
        Streams.Write(Compute(workload => HypothesisAnalysis.Run(data, Function, hypothesis!, workload)), outcome => Viewed(new HypothesisResult(outcome), isOnePerGroup: true));

    private static Dictionary<string, double> Values(IDictionary? given, string parameter)
    {
        Dictionary<string, double> values = [];
        foreach (DictionaryEntry entry in given ?? new Hashtable())
        {
            // Not by PowerShell's own conversion, for which '1,5' is 15 and '' is 0.
            string term = CellReader.Label(entry.Key), text = CellReader.Label(entry.Value is PSObject wrapper ? wrapper.BaseObject : entry.Value);
            values[term] = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && Math.Abs(value) < 1e150
                ? value
                : throw Errors.InvalidParameter($"-{parameter} gives {Wording.Quote(term)} the value {Wording.Quote(text)}. Give a finite number, such as 0 or 1.5.");
        }
        return values;
    }
}
