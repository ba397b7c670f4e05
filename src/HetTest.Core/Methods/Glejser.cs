using HetTest.Core.Modelling;
using HetTest.Core.Numerics;
using HetTest.Core.Sampling;

namespace HetTest.Core.Methods;

/// <summary>Glejser (1969): the explained sum of squares of |e| on Z, over (1 − 2/π) e′e/n; χ² on p.</summary>
internal sealed class Glejser : PreparedTest
{
    private readonly double[][] z;

    public Glejser(Design design)
    {
        z = design.Z;
        Null = new ChiSquaredDistribution(z.Length);
    }

    public override double Evaluate(Sample sample)
    {
        using RowBuffer buffer = new(sample.N);
        double explained = HatProducts.Explained(z, sample.ResidualSizes(buffer));
        return explained / ((1 - 2 / Math.PI) * sample.SumOfSquares / sample.N);
    }
}
