using HetTest.Core;
using HetTest.Core.Calibration;
using HetTest.Core.Sampling;

namespace HetTest.PowerShell;

/// <summary>The parameters of simulated p-values.</summary>
internal sealed class SimulationOptions
{
    public string? PValueMethod { get; set; }

    public long? Replicates { get; set; }

    public int Seed { get; set; } = Simulator.DefaultSeed;

    public int ThrottleLimit { get; set; } = Environment.ProcessorCount;

    public int Threads => Math.Min(ThrottleLimit, 4 * Environment.ProcessorCount);

    public static void WarnThatNothingIsSimulated(CommandStreams streams) =>
        streams.WarnIfGiven("nothing is simulated without a -PValueMethod", nameof(Replicates), nameof(Seed));

    public PValueOptions ToPValueOptions()
    {
        if (Replicates < 1)
        {
            throw Errors.InvalidParameter("-Replicates must be at least 1. Leave it out for the default.");
        }
        if (Replicates > Limits.Replicates)
        {
            throw new HetTestException(
                ErrorId.LimitExceeded,
                $"-Replicates is above the limit of {Wording.Count(Limits.Replicates)}. Use fewer, or several seeds.");
        }
        return new(PValueMethod is null ? null : Arguments.Choice<PValueMethod>(PValueMethod), (int?)Replicates, Seed);
    }
}
