using System.Runtime.CompilerServices;
using HetTest.Core.Methods;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;
using HetTest.Core.Sampling;

namespace HetTest.Core.Calibration;

/// <summary>Takes a test's statistics for a run of replicates. It is called from any thread, in any order.</summary>
internal delegate void StatisticSink(int test, int firstReplicate, ReadOnlySpan<double> statistics);

/// <summary>The replicate loop: blocks of samples across threads, every test on the same samples.</summary>
internal sealed class Simulator(Design design, ErrorSource source, int replicates, int seed)
{
    public const int DefaultSeed = 1;

    // A block is large enough to keep the lanes full, and small enough to stay in the cache and share out evenly.
    private const int FewestInBlock = 8;
    private const int MostInBlock = 64;
    private const int CachedValues = 32_768;

    // On more rows than this, a block holds one sample, to spare memory.
    private const int ManyRows = 100_000;

    public void Run(IReadOnlyList<PreparedTest> tests, Workload workload, StatisticSink sink)
    {
        int fewest = design.N > ManyRows ? 1 : FewestInBlock;
        int capacity = Math.Max(fewest, Math.Min(MostInBlock, CachedValues / design.N));
        int blockCount = (replicates + capacity - 1) / capacity;
        workload.ForEach($"Simulating {Wording.Count(replicates, "sample")}", blockCount, () =>
        {
            SampleBlock block = new(design, capacity, workload.Share(replicates));
            double[] statistics = new double[capacity];
            return index =>
            {
                int first = index * capacity;
                block.Draw(source, seed, first, Math.Min(capacity, replicates - first));
                for (int test = 0; test < tests.Count; test++)
                {
                    Evaluate(tests[test], block, statistics);
                    sink(test, first, statistics.AsSpan(0, block.Count));
                }
            };
        });
    }

    /// <summary>Every test's statistic in every replicate.</summary>
    public double[][] Collect(IReadOnlyList<PreparedTest> tests, Workload workload)
    {
        double[][] all = Vectors.Columns(tests.Count, replicates);
        Run(tests, workload, (test, first, statistics) => statistics.CopyTo(all[test].AsSpan(first)));
        return all;
    }

    [MethodImpl(Simd.Hot)]
    private static void Evaluate(PreparedTest test, SampleBlock block, double[] statistics)
    {
        // A resample of few residuals can be fitted perfectly.
        double perfectFit = block.Design.N * block.Design.Rounding * block.Design.Rounding;
        for (int i = 0; i < block.Count; i++)
        {
            Sample sample = block.Samples[i];
            statistics[i] = sample.SumOfSquares > perfectFit ? test.Evaluate(sample) : double.NaN;
        }
    }
}
