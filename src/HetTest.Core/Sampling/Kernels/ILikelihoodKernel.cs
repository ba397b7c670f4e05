using HetTest.Core.Fitting;

namespace HetTest.Core.Sampling.Kernels;

/// <summary>
/// Evaluates a profiled <see cref="Objective"/> for several responses at once, one in each SIMD lane and each at its
/// own point. It uses normal equations, so it is sound only while <see cref="IsSound"/> says so.
/// </summary>
internal interface ILikelihoodKernel
{
    int LaneCount { get; }

    void SetResponse(int lane, double[] residuals);

    void SetPoint(int lane, double[] coordinates);

    /// <summary>
    /// Evaluates and differentiates at constant variance. That needs no regression: the responses are its residuals.
    /// </summary>
    void Start(Objective objective);

    /// <summary>Fits the weighted regression in every lane, and with it finds the objective's value.</summary>
    void Evaluate(Objective objective);

    /// <summary>The gradient and Hessian at the points just evaluated.</summary>
    void Differentiate(Objective objective);

    bool IsSound(int lane);

    double Value(int lane);

    void CopyTo(int lane, Quadratic result);
}
