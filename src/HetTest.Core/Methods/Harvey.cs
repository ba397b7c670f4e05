using HetTest.Core.Modelling;
using HetTest.Core.Numerics;
using HetTest.Core.Sampling;

namespace HetTest.Core.Methods;

/// <summary>Harvey (1976): the explained sum of squares of log e² on Z, over π²/2; χ² on p.</summary>
internal sealed class Harvey : PreparedTest
{
    private readonly Design design;
    private readonly double[][] z;

    public Harvey(Design design)
    {
        (this.design, z) = (design, design.Z);
        Null = new ChiSquaredDistribution(z.Length);
    }

    public override double Evaluate(Sample sample)
    {
        if (ZeroResidual(sample) >= 0) return double.NaN;
        double[] logs = sample.ScaledSquares();
        for (int i = 0; i < logs.Length; i++) logs[i] = Math.Log(logs[i]);
        return HatProducts.Explained(z, logs) / (Math.PI * Math.PI / 2);
    }

    public override HetTestException Explain(Sample sample) => new(ErrorId.UndefinedStatistic,
        $"Harvey's test takes the logarithm of each squared residual, but the residual of row {design.Frame.SourceRow(ZeroResidual(sample))} is zero. Use Glejser or Koenker.");

    // The logarithm of mere rounding would be a large, arbitrary number.
    private int ZeroResidual(Sample sample)
    {
        double resolution = sample.Resolution;
        for (int i = 0; i < design.N; i++)
        {
            if (Math.Abs(sample.Residuals[i]) <= resolution) return i;
        }
        return -1;
    }
}
