using System.Runtime.CompilerServices;
using HetTest.Core.Numerics;
using HetTest.Core.Numerics.Lanes;

namespace HetTest.Core.Sampling.Kernels;

/// <summary>A weighted regression in each lane, all on the same orthonormal columns, by normal equations.</summary>
internal sealed class LaneRegression<T>(ColumnTables x)
    where T : unmanaged, ILanes<T>
{
    private readonly LaneArray<T> moments = new(x.Count);

    /// <summary>(X′VX)⁻¹.</summary>
    public LaneInverse<T> Inverse { get; } = new(x.Count);

    public LaneArray<T> Coefficients { get; } = new(x.Count);

    /// <param name="fitted">Receives the fitted values. It may be the weighted response.</param>
    [MethodImpl(Simd.Kernel)]
    public void Fit(LaneArray<T> weights, LaneArray<T> weightedResponse, LaneArray<T> fitted)
    {
        x.PairSums.Multiply(weights, Inverse.Packed);
        x.Sums.Multiply(weightedResponse, moments);
        Inverse.Invert();
        Inverse.Solve(moments.Rows, Coefficients.Rows);
        x.Rows.Multiply(Coefficients, fitted);
    }
}
