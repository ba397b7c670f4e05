using HetTest.Core.Methods;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;
using HetTest.Core.Sampling;

namespace HetTest.Core.Tests;

/// <summary>Shared by the tests of the fitters and the lane kernels.</summary>
internal static class EngineSupport
{
    /// <summary>0 stands for exp(ρ), and any other θ for ρ^θ.</summary>
    public static VarianceFunction FunctionOf(double exponent) =>
        exponent == 0 ? new() : new(VarianceKind.Linear, exponent);

    public static PreparedTest[] PrepareAll(Design design, IEnumerable<string> methods) =>
        [.. methods.Select(name => Catalogue.Find(name).Prepare(design, new(), Work()))];

    /// <summary>A block of samples, with standard normal errors unless a source is given.</summary>
    public static SampleBlock DrawBlock(Design design, int count, ErrorSource source = null)
    {
        SampleBlock block = new(design, count, Work());
        block.Draw(source ?? new DistributedErrors(Vectors.Filled(design.N, 1)), 7, 0, count);
        return block;
    }
}
