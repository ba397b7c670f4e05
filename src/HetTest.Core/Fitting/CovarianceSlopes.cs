using HetTest.Core.Numerics;

namespace HetTest.Core.Fitting;

/// <summary>
/// The derivatives of the classical covariance V = F F′ by the variance coefficients: ∂V/∂φ_a = F M_a F′, where
/// M_a = Q′ diag(J_a) Q, and φ is γ in the coordinates that make J = ∂ log σ²/∂φ orthonormal.
/// </summary>
/// <param name="Moments">The cells of every M_a that are not zero.</param>
/// <param name="Factor">A factor of the covariance of φ, with the same columns as that of γ.</param>
internal sealed record CovarianceSlopes(PairMoments[] Moments, double[][] Factor)
{
    /// <summary>2v²/(g′Ag), from the gradient of log v in the coordinates in which A is the identity.</summary>
    public static double Satterthwaite(ReadOnlySpan<double> logGradient) => 2 / Vectors.Dot(logGradient, logGradient);

    /// <summary>The degrees of freedom of x′Vx, from F′x.</summary>
    public double Degrees(double[] loadings)
    {
        double[] gradient = new double[Factor.Length];
        LogGradient(loadings, gradient);
        return Satterthwaite(gradient);
    }

    /// <summary>Fills in the gradient of log x′Vx, from F′x.</summary>
    public void LogGradient(ReadOnlySpan<double> loadings, Span<double> gradient)
    {
        double length = RowMatrix.Length(loadings);
        Span<double> direction = stackalloc double[loadings.Length];
        for (int j = 0; j < direction.Length; j++) direction[j] = length == 0 ? 0 : loadings[j] / length;

        Span<double> alongPhi = stackalloc double[Factor.Length];
        foreach (PairMoments pair in Moments)
        {
            double weight = pair.Multiplicity * direction[pair.First] * direction[pair.Second];
            if (weight == 0) continue;
            for (int i = 0; i < pair.Columns.Length; i++) alongPhi[pair.Columns[i]] += weight * pair.Values[i];
        }
        RowMatrix.Combine(alongPhi, Factor, gradient);
    }
}
