using HetTest.Core.Modelling;
using HetTest.Core.Numerics;
using HetTest.Core.Sampling;

namespace HetTest.Core.Methods;

/// <summary>Harvey (1976): the explained sum of squares of log e² on Z, over π²/2; χ² on p.</summary>
internal sealed class Harvey : PreparedTest
{
    private readonly Frame frame;
    private readonly double[][] z;

    public Harvey(Design design)
    {
        frame = design.Frame;
        z = design.Z;
        Null = new ChiSquaredDistribution(z.Length);
    }

    public override double Evaluate(Sample sample)
    {
        if (FindZeroResidual(sample) >= 0) return double.NaN;
        using RowBuffer buffer = new(sample.N);
        Span<double> logs = Squares.Scaled(sample, buffer);
        foreach (ref double value in logs) value = Math.Log(value);
        return HatProducts.Explained(z, logs) / (Math.PI * Math.PI / 2);
    }

    public override HetTestException Explain(Sample sample) => new(
        ErrorId.UndefinedStatistic,
        "Harvey's test takes the logarithm of each squared residual, but the residual of row " +
        $"{frame.SourceRow(FindZeroResidual(sample))} is zero. Use Glejser or Koenker.");

    // The logarithm of mere rounding would be a large, arbitrary number.
    private static int FindZeroResidual(Sample sample)
    {
        double resolution = sample.Resolution;
        for (int i = 0; i < sample.N; i++)
        {
            if (Math.Abs(sample.Residuals[i]) <= resolution) return i;
        }
        return -1;
    }
}
