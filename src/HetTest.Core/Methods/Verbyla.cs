using HetTest.Core.Fitting;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;
using HetTest.Core.Sampling;

namespace HetTest.Core.Methods;

/// <summary>
/// Verbyla (1993), the REML score test: ½ t′W (W′M²W)⁻¹ W′t, χ² on p.
/// M = I − hat(X), M² is elementwise, and t = e²/(e′e/(n − k)) − diag M.
/// </summary>
internal sealed class Verbyla : PreparedTest
{
    private readonly double[] leverage;
    private readonly double residualShare;

    // W R, for an R with R R′ = (W′M²W)⁻¹.
    private readonly double[][] whitened;

    public Verbyla(Design design, Workload workload)
    {
        Null = new ChiSquaredDistribution(design.Z.Length);
        leverage = design.Leverage;
        residualShare = 1 - (double)design.K / design.N;
        var root = RemlInformation.InverseRoot(design.Mean, design.Variance, workload);
        whitened = Array.ConvertAll(root.ToColumnArrays(), column => design.Variance.Combine(column));
    }

    public override double Evaluate(Sample sample)
    {
        using RowBuffer buffer = new(sample.N);
        Span<double> t = Squares.Scaled(sample, buffer);
        for (int i = 0; i < t.Length; i++) t[i] = residualShare * t[i] - (1 - leverage[i]);
        return HatProducts.Explained(whitened, t) / 2;
    }
}
