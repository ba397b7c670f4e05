using System.Management.Automation;
using HetTest.Core;
using HetTest.Core.Analyses;
using HetTest.Core.Methods;
using HetTest.Core.Modelling;

namespace HetTest.PowerShell.Commands;

/// <summary>A cmdlet that runs a choice of the tests of constant variance.</summary>
public abstract class MethodCommand : ModelCommand
{
    private readonly SimulationOptions simulation = new();

    private protected MethodCommand()
    {
    }

    [Parameter, ValidateNotNullOrEmpty, ArgumentCompleter(typeof(NameCompleter))]
    public string[] Method { get; set; } = [Catalogue.Default];

    [Parameter]
    public SwitchParameter NoCrossTerms { get; set; }

    [Parameter, ValidateNotNullOrEmpty, ArgumentCompleter(typeof(NameCompleter))]
    [OneColumn("To order by a date and a time, write -OrderBy 'Date + Time'.")]
    public string? OrderBy { get; set; }

    [Parameter]
    public double OmitFraction { get; set; }

    [Parameter, ValidateSet("TwoSided", "Increasing", "Decreasing")]
    public string Alternative { get; set; } = "TwoSided";

    [Parameter]
    public int Lag { get; set; } = 1;

    [Parameter, ValidateSet("Asymptotic", "MonteCarlo", "Bootstrap", "Permutation")]
    public string? PValueMethod { get => simulation.PValueMethod; set => simulation.PValueMethod = value; }

    [Parameter]
    public long Replicates { get => simulation.Replicates ?? 0; set => simulation.Replicates = value; }

    [Parameter]
    public int Seed { get => simulation.Seed; set => simulation.Seed = value; }

    [Parameter, ValidateRange(1, int.MaxValue)]
    public int ThrottleLimit { get => simulation.ThrottleLimit; set => simulation.ThrottleLimit = value; }

    private protected override int Threads => simulation.Threads;

    private protected TestPlan ToPlan(bool usesFittedValues = false, CommandLine? modelCall = null)
    {
        if (OmitFraction is not (>= 0 and < 1))
        {
            throw Errors.InvalidParameter(
                "-OmitFraction must be at least 0 and below 1. Write 0.2 to leave out the middle fifth.");
        }
        if (Lag < 1) throw Errors.InvalidParameter("-Lag must be at least 1. Leave it out for 1.");
        if (Lag > Limits.Lag)
        {
            throw new HetTestException(
                ErrorId.LimitExceeded, $"-Lag is above the limit of {Limits.Lag}. Use a shorter one.");
        }
        return new(Method)
        {
            Options = new(NoCrossTerms, OmitFraction, Arguments.Choice<Alternative>(Alternative), Lag),
            Function = Function,
            PValues = simulation.ToPValueOptions(),
            UsesFittedValues = usesFittedValues,
            ModelCall = modelCall,
        };
    }

    /// <summary>Adds the columns that the methods use, and warns of the parameters that none of them does.</summary>
    private protected ModelRequest ForMethods(ModelRequest request, TestPlan plan, MethodParameters usedAnyway)
    {
        MethodParameters given = Enumerable.Range(0, 31)
            .Select(bit => (MethodParameters)(1 << bit))
            .Where(parameter => Streams.IsGiven($"{parameter}"))
            .Aggregate(MethodParameters.None, (all, parameter) => all | parameter);
        return UnusedParameters.Remove(request with { OrderBy = OrderBy }, plan, given, usedAnyway, Log);
    }
}

/// <summary>A cmdlet that runs the tests on the observed response, and gives a verdict.</summary>
public abstract class VerdictCommand : MethodCommand
{
    private protected VerdictCommand()
    {
    }

    [Parameter]
    public double Alpha { get; set; } = 0.05;

    [Parameter]
    public SwitchParameter FittedValues { get; set; }

    private protected TestPlan Plan { get; private set; } = null!;

    private protected virtual MethodParameters UsedAnyway => MethodParameters.OrderBy;

    private protected override ModelRequest Prepare(ModelRequest request)
    {
        Arguments.Alpha(Alpha, Streams);
        Plan = ToPlan(FittedValues, ModelCall);
        if (!Plan.Simulates) SimulationOptions.WarnThatNothingIsSimulated(Streams);
        return ForMethods(request, Plan, UsedAnyway);
    }
}
