using HetTest.Core.Methods;
using HetTest.Core.Sampling;

namespace HetTest.Core.Calibration;

/// <summary>How p-values are to be found; null where the user has not said.</summary>
internal sealed record PValueOptions(
    PValueMethod? Method = null,
    int? Replicates = null,
    int Seed = Simulator.DefaultSeed)
{
    /// <summary>The user's choices over a test's defaults. A test that must be simulated stays so.</summary>
    public PValuePlan Plan(PValueMethod usual = PValueMethod.Asymptotic, int replicates = Catalogue.DefaultReplicates)
    {
        PValueMethod method = Method is null or PValueMethod.Asymptotic ? usual : Method.Value;
        return new(method, Replicates ?? replicates, Seed);
    }
}
