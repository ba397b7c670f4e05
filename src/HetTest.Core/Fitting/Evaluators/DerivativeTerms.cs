using System.Runtime.CompilerServices;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;

namespace HetTest.Core.Fitting.Evaluators;

/// <summary>What each row adds to the derivatives, in the notation of <see cref="Fitting.Objective"/>.</summary>
/// <param name="Precision">c.</param>
/// <param name="IsExact">Whether the Hessian will get its last term in full, and so needs no stand-in.</param>
internal readonly record struct DerivativeTerms(
    Objective Objective,
    VarianceFunction Function,
    double Precision,
    bool IsExact)
{
    /// <summary>Finds the weight of each row in the gradient, and in the Hessian.</summary>
    /// <param name="leverage">h, or zeros for an objective without the determinant.</param>
    [MethodImpl(Simd.Hot)]
    public void Weigh(ReadOnlySpan<double> leverage, double[] residuals, double[] forGradient, double[] forHessian)
    {
        double c = Precision;
        double total = Objective.Total;
        double curvature = Function.Curvature;
        bool isExact = IsExact;
        for (int i = 0; i < leverage.Length; i++)
        {
            double h = leverage[i];
            double t = c * residuals[i] * residuals[i] + h;
            forGradient[i] = total - t;
            forHessian[i] = t + curvature * (total - t) - (isExact ? 0 : h * h);
        }
    }
}
