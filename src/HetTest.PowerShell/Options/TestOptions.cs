using HetTest.Core;
using HetTest.Core.Analyses;
using HetTest.Core.Methods;
using HetTest.Core.Modelling;

namespace HetTest.PowerShell;

/// <summary>The choice of tests of constant variance, and the parameters of single ones.</summary>
internal sealed class TestOptions
{
    public string[] Method { get; set; } = [Catalogue.Default];

    public bool FittedValues { get; set; }

    public bool NoCrossTerms { get; set; }

    public string? OrderBy { get; set; }

    public double OmitFraction { get; set; }

    public string Alternative { get; set; } = "TwoSided";

    public int Lag { get; set; } = 1;

    public SimulationOptions Simulation { get; } = new();

    public TestPlan ToPlan(VarianceFunction function, CommandLine? modelCall = null)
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
            Function = function,
            PValues = Simulation.ToPValueOptions(),
            UsesFittedValues = FittedValues,
            ModelCall = modelCall,
        };
    }

    /// <summary>Those of the methods' parameters that the user typed.</summary>
    public static MethodParameters Given(CommandStreams streams) => Enumerable.Range(0, 31)
        .Select(bit => (MethodParameters)(1 << bit))
        .Where(parameter => streams.IsGiven($"{parameter}"))
        .Aggregate(MethodParameters.None, (all, parameter) => all | parameter);
}
