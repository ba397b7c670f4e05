using HetTest.Core.Input.Cells;
using HetTest.Core.Methods;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;
using HetTest.Core.Sampling;
using static HetTest.Core.Tests.EngineSupport;

namespace HetTest.Core.Tests;

/// <summary>
/// Hot loops make no garbage. These run alone: all threads share the pool of row buffers, so another test could take
/// one that a replicate has just returned, and the next replicate would need a new one.
/// </summary>
[CollectionDefinition(DisableParallelization = true)]
[Collection(typeof(PreparedTestAllocationTests))]
public class PreparedTestAllocationTests
{
    private const int Rounds = 5;

    [Fact]
    public void No_method_allocates_per_replicate()
    {
        const int BlockSize = 64;
        Design design = DesignOf(Shipped("sprays", "count ~ spray"));
        PreparedTest[] tests = PrepareAll(design, Catalogue.InAll.Select(method => method.Name));
        DistributedErrors errors = new(Vectors.Filled(design.N, 1));
        SampleBlock block = new(design, BlockSize, Work());
        void Simulate()
        {
            for (int i = 0; i < 5; i++)
            {
                block.Draw(errors, 1, BlockSize * i, BlockSize);
                foreach (PreparedTest test in tests)
                {
                    foreach (Sample sample in block.Samples) test.Evaluate(sample);
                }
            }
        }
        Assert.Equal(0, BytesOfEveryCall(Simulate));
    }

    [Fact]
    public void Plain_numbers_of_new_rows_cost_no_memory()
    {
        ValueReader reader = new(new("x", 0, new()), new(HasDecimalComma: false), new());
        void Read() => _ = reader.Read("12.5".AsSpan(), 0) + reader.Read("1.234".AsSpan(), 1);
        Assert.Equal(0, BytesOfEveryCall(Read));
    }

    [Fact]
    public void The_measure_sees_a_single_object() => Assert.True(BytesOfEveryCall(() => GC.KeepAlive(new())) > 0);

    /// <summary>The least over several calls: the first fills the pool, and a collection may empty it again.</summary>
    private static long BytesOfEveryCall(Action work)
    {
        long BytesOfOneCall()
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            work();
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }
        return Enumerable.Range(0, Rounds).Min(_ => BytesOfOneCall());
    }
}
