using System.Runtime.CompilerServices;
using HetTest.Core.Methods;
using HetTest.Core.Numerics;

namespace HetTest.Core.Simulation;

/// <summary>Counts the replicates that are at least as extreme as the observed statistic, from any number of threads.</summary>
internal sealed class Tally(double observed)
{
    private int total, above, below, failed;

    /// <summary>The replicates with no statistic. They count as extreme, which can only raise the p-value.</summary>
    public int FailedCount => failed;

    /// <summary>Within this distance of a statistic another is a tie, and so as extreme.</summary>
    public static double TieWidth(double statistic) => 1e-10 * Math.Abs(statistic);

    /// <summary>(1 + the number as extreme) / (1 + replicates), doubled for two tails.</summary>
    public static double PValue(Tail tail, int above, int below, int failed, int total) =>
        tail.PValue((1.0 + above + failed) / (total + 1), (1.0 + below + failed) / (total + 1));

    [MethodImpl(Simd.Hot)]
    public void Add(ReadOnlySpan<double> statistics)
    {
        double tie = TieWidth(observed);
        int high = 0, low = 0, none = 0;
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

    public double PValue(Tail tail) => PValue(tail, above, below, failed, total);

    /// <summary>What the user must know before trusting the p-value.</summary>
    public IEnumerable<string> Cautions(Tail tail, double alpha)
    {
        double smallest = PValue(tail, 0, 0, 0, total);
        if (smallest > alpha) yield return $"With {Wording.Count(total, "replicate")} the p-value cannot fall below {Wording.Number(smallest)}, so the test cannot reject. Raise -Replicates.";
        if (failed > total * alpha / 10)
        {
            yield return $"{Wording.Count(failed)} of {Wording.Count(total)} replicates had no statistic (for a likelihood, no maximum) and count as extreme, " +
                $"so the p-value is at least {Wording.Number(PValue(tail, 0, 0, failed, total))}. A simpler variance model would be more sensitive.";
        }
    }
}
