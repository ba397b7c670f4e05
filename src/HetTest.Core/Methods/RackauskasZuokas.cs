using System.Runtime.CompilerServices;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;
using HetTest.Core.Sampling;

namespace HetTest.Core.Methods;

/// <summary>
/// Račkauskas and Zuokas (2007), for a burst of noise at an unknown place. With u = e² − mean e² over the ordered
/// rows, it is the range of the partial sums of u, 0 among them, over √(Σu²). Its distribution is simulated.
/// </summary>
internal sealed class RackauskasZuokas : PreparedTest
{
    private readonly Frame frame;
    private readonly RowOrder order;

    public RackauskasZuokas(Design design)
    {
        frame = design.Frame;
        order = RowOrder.Of(design);
        Notes = order.NoteTies();
    }

    [MethodImpl(Simd.Hot)]
    public override double Evaluate(Sample sample)
    {
        using RowBuffer buffer = new(sample.N);
        Span<double> u = Squares.Ordered(sample, order.Rows, buffer);
        double variance = Squares.Centre(u, sample);
        (double lowest, double highest) = Vectors.Range(PartialSums(u));
        return (highest - lowest) / Math.Sqrt(sample.N * variance);
    }

    public override Reading Describe(Sample observed, double statistic) =>
        new(statistic, Null, [NoteStretch(observed), .. Notes]);

    /// <summary>In place. The last is 0, since u is centred, and so stands for the empty sum too.</summary>
    [MethodImpl(Simd.Hot)]
    private static Span<double> PartialSums(Span<double> u)
    {
        double sum = 0;
        foreach (ref double value in u)
        {
            sum += value;
            value = sum;
        }
        u[^1] = 0;
        return u;
    }

    /// <summary>The sums climb from trough to peak over a noisy stretch, and fall over a quiet one.</summary>
    private Notice NoteStretch(Sample observed)
    {
        using RowBuffer buffer = new(observed.N);
        Span<double> u = Squares.Ordered(observed, order.Rows, buffer);
        Squares.Centre(u, observed);
        Span<double> sums = PartialSums(u);
        (double lowest, double highest) = Vectors.Range(sums);
        int trough = lowest == 0 ? -1 : sums.IndexOf(lowest);
        int peak = sums.IndexOf(highest);

        string kind = trough < peak ? "noisier" : "quieter";
        int first = frame.SourceRow(order.Rows[Math.Min(trough, peak) + 1]);
        int last = frame.SourceRow(order.Rows[Math.Max(trough, peak)]);
        string place = first == last ? $"is row {first} alone" : $"runs from row {first} to row {last}";
        return new($"In order of {order.KeyName}, the stretch that stands out most {place}, and is {kind}.");
    }
}
