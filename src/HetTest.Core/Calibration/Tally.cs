using System.Runtime.CompilerServices;
using HetTest.Core.Methods;
using HetTest.Core.Numerics;

namespace HetTest.Core.Calibration;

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
