using HetTest.Core.Modelling;
using HetTest.Core.Numerics;
using HetTest.Core.Sampling;

namespace HetTest.Core.Methods;

/// <summary>
/// Szroeter (1978): Σ i eᵢ² / e′e over the ordered rows. Its distribution depends on X, and is simulated.
/// </summary>
internal sealed class Szroeter : PreparedTest
{
    private readonly double[] ranks;

    public Szroeter(Design design, MethodOptions options)
    {
        RowOrder order = RowOrder.Of(design);
        ranks = new double[design.N];
        for (int place = 0; place < ranks.Length; place++) ranks[order.Rows[place]] = place + 1;
        Tail = options.TailOf(growsWithVariance: true);
        Notes = order.NoteTies();
    }

    public override double Evaluate(Sample sample)
    {
        using RowBuffer buffer = new(sample.N);
        return Vectors.Dot(Squares.Scaled(sample, buffer), ranks) / sample.N;
    }
}
