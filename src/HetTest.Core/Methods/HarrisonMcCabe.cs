using HetTest.Core.Modelling;
using HetTest.Core.Numerics;
using HetTest.Core.Sampling;

namespace HetTest.Core.Methods;

/// <summary>Harrison and McCabe (1979): the share of e′e in the first ⌊n/2⌋ ordered rows. Its distribution depends on X, and is simulated.</summary>
internal sealed class HarrisonMcCabe : PreparedTest
{
    private readonly double[] isEarly;

    public HarrisonMcCabe(Design design, MethodOptions options)
    {
        RowOrder order = RowOrder.Of(design);
        isEarly = new double[design.N];
        foreach (int row in order.Rows.Take(design.N / 2)) isEarly[row] = 1;
        (Notes, Tail) = (order.NoteTiesAt([design.N / 2]), options.TailOf(growsWithVariance: false));
    }

    public override double Evaluate(Sample sample) => Vectors.Dot(sample.ScaledSquares(), isEarly) / isEarly.Length;
}
