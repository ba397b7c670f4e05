using HetTest.Core.Modelling;
using HetTest.Core.Numerics;
using HetTest.Core.Sampling;

namespace HetTest.Core.Methods;

/// <summary>Szroeter (1978): Σ i eᵢ² / e′e over the ordered rows. Its distribution depends on X, and is simulated.</summary>
internal sealed class Szroeter : PreparedTest
{
    private readonly double[] ranks;

    public Szroeter(Design design, MethodOptions options)
    {
        RowOrder order = RowOrder.Of(design);
        ranks = new double[design.N];
        for (int i = 0; i < ranks.Length; i++) ranks[order.Rows[i]] = i + 1;
        (Notes, Tail) = (order.NoteTiesAt(Enumerable.Range(0, design.N)), options.TailOf(growsWithVariance: true));
    }

    public override double Evaluate(Sample sample) => Vectors.Dot(sample.ScaledSquares(), ranks) / ranks.Length;
}
