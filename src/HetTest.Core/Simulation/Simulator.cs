using System.Runtime.CompilerServices;
using HetTest.Core.Methods;
using HetTest.Core.Numerics;
using HetTest.Core.Regression;

namespace HetTest.Core.Simulation;

/// <summary>Takes one test's statistics for the replicates from <paramref name="first"/> on. Called from any thread, in any order.</summary>
internal delegate void StatisticSink(int test, int first, ReadOnlySpan<double> statistics);

/// <summary>The replicate loop: blocks of samples across threads, every test on the same samples.</summary>
internal static class Simulator
{
    public const int DefaultSeed = 1;

    public static void Run(Design design, IReadOnlyList<PreparedTest> tests, ErrorSource source, int replicates, int seed, Workload workload, StatisticSink sink)
    {
        // Large enough to keep the lanes full, small enough to stay in the cache and to share out evenly.
        int capacity = Math.Max(design.N > 100_000 ? 1 : 8, Math.Min(64, 32_768 / design.N));
        workload.ForEach($"Simulating {Wording.Count(replicates, "sample")}", (replicates + capacity - 1) / capacity, () =>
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
    public static double[][] Collect(Design design, IReadOnlyList<PreparedTest> tests, ErrorSource source, int replicates, int seed, Workload workload)
    {
        double[][] all = Vectors.Columns(tests.Count, replicates);
        Run(design, tests, source, replicates, seed, workload, (test, first, statistics) => statistics.CopyTo(all[test].AsSpan(first)));
        return all;
    }

    [MethodImpl(Simd.Hot)]
    private static void Evaluate(PreparedTest test, SampleBlock block, double[] statistics)
    {
        // A resample of few residuals can be fitted perfectly.
        double least = block.Design.N * block.Design.Rounding * block.Design.Rounding;
        for (int i = 0; i < block.Count; i++) statistics[i] = block.Samples[i].SumOfSquares > least ? test.Evaluate(block.Samples[i]) : double.NaN;
    }
}
