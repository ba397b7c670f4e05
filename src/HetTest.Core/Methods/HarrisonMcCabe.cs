using HetTest.Core.Modelling;
using HetTest.Core.Numerics;
using HetTest.Core.Sampling;

namespace HetTest.Core.Methods;

/// <summary>
/// Harrison and McCabe (1979): the share of e′e in the first ⌊n/2⌋ ordered rows. Its distribution depends on X, and
/// is simulated.
/// </summary>
internal sealed class HarrisonMcCabe : PreparedTest
{
    private readonly double[] isEarly;

    public HarrisonMcCabe(Design design, MethodOptions options)
    {
        RowOrder order = RowOrder.Of(design);
        int half = design.N / 2;
        isEarly = new double[design.N];
        foreach (int row in order.Rows.Take(half)) isEarly[row] = 1;
        Tail = options.TailOf(growsWithVariance: false);
        Notes = order.NoteTiesAt(half);
    }

    public override double Evaluate(Sample sample)
    {
        using RowBuffer buffer = new(sample.N);
        return Vectors.Dot(Squares.Scaled(sample, buffer), isEarly) / sample.N;
    }
}
