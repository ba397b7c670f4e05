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
    private const int CachedValues = 8192;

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

/// <summary>Counts the replicates that are at least as extreme as the observed statistic, from any thread.</summary>
internal sealed class Tally(double observed, Tail tail)
{
    private int total;
    private int above;
    private int below;
    private int failed;

    /// <summary>The replicates with no statistic. They count as extreme, which can only raise the p-value.</summary>
    public int FailedCount => failed;

    public double PValue => PValueOf(above + failed, below + failed);

    /// <summary>The p-value if no replicate were as extreme.</summary>
    public double Floor => PValueOf(0, 0);

    /// <summary>Within this distance of a statistic another is a tie, and so as extreme.</summary>
    public static double TieWidth(double statistic) => 1e-10 * Math.Abs(statistic);

    [MethodImpl(Simd.Hot)]
    public void Add(ReadOnlySpan<double> statistics)
    {
        double tie = TieWidth(observed);
        int high = 0;
        int low = 0;
        int none = 0;
        foreach (double statistic in statistics)
        {
            high += statistic >= observed - tie ? 1 : 0;
            low += statistic <= observed + tie ? 1 : 0;
            none += double.IsNaN(statistic) ? 1 : 0;
        }
        Interlocked.Add(ref total, statistics.Length);
        Interlocked.Add(ref above, high);
        Interlocked.Add(ref below, low);
        Interlocked.Add(ref failed, none);
    }

    /// <summary>What the user must know before trusting the p-value.</summary>
    public IEnumerable<Notice> Warnings(double alpha)
    {
        if (Floor > alpha) yield return new TooFewReplicates(total, Floor);
        bool failuresMatter = failed > total * alpha / 10;
        if (failuresMatter) yield return new FailedReplicates(failed, total, PValueOf(failed, failed));
    }

    /// <summary>(1 + the number as extreme) / (1 + replicates), doubled for two tails.</summary>
    private double PValueOf(int asHigh, int asLow) =>
        Calibrator.PValue(tail, (1.0 + asHigh) / (total + 1), (1.0 + asLow) / (total + 1));
}

internal sealed record TooFewReplicates(int Replicates, double Floor) : Notice
{
    public override string Text =>
        $"With {Wording.Count(Replicates, "replicate")} the p-value cannot fall below {Wording.Number(Floor)}, " +
        "so the test cannot reject. Raise -Replicates.";
}

internal sealed record FailedReplicates(int Failed, int Replicates, double Floor) : Notice
{
    public override string Text =>
        $"{Wording.Count(Failed)} of {Wording.Count(Replicates)} replicates had no statistic (for a likelihood, no " +
        $"maximum) and count as extreme, so the p-value is at least {Wording.Number(Floor)}. " +
        "A simpler variance model would be more sensitive.";
}
