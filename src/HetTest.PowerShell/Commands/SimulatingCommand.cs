using System.Management.Automation;
using HetTest.Core;
using HetTest.Core.Analyses;
using HetTest.Core.Simulation;

namespace HetTest.PowerShell.Commands;

/// <summary>The parameters of simulated p-values.</summary>
public abstract class SimulatingCommand : ModelCommand
{
    private protected SimulatingCommand()
    {
    }

    [Parameter, ValidateSet("Asymptotic", "MonteCarlo", "Bootstrap")]
    public string? PValueMethod { get; set; }

    [Parameter]
    public long Replicates { get; set; }

    [Parameter]
    public int Seed { get; set; } = Simulator.DefaultSeed;

    [Parameter, ValidateRange(1, int.MaxValue)]
    public int ThrottleLimit { get; set; } = Environment.ProcessorCount;

    private protected sealed override int Threads => Math.Min(ThrottleLimit, 4 * Environment.ProcessorCount);

    private protected PValueOptions PValues => new(PValueMethod is null ? null : Choice<PValueMethod>(PValueMethod), !IsGiven(nameof(Replicates)) ? null : Replicates switch
    {
        < 1 => throw Errors.InvalidParameter("-Replicates must be at least 1. Leave it out for the default."),
        > Limits.Replicates => throw new HetTestException(ErrorId.LimitExceeded, $"-Replicates is above the limit of {Wording.Count(Limits.Replicates)}. Use fewer, or several seeds."),
        _ => (int)Replicates,
    }, Seed);

    private protected double Level(double alpha)
    {
        if (Probability(alpha, "Alpha", "0.05 for 5%") > 0.5) WriteWarning($"-Alpha {Wording.Number(alpha)} raises a false alarm more often than not. For 95% confidence, write 0.05.");
        return alpha;
    }

    private protected void WarnThatNothingIsSimulated() => WarnIfGiven("nothing is simulated without -PValueMethod MonteCarlo or Bootstrap", nameof(Replicates), nameof(Seed));
}
