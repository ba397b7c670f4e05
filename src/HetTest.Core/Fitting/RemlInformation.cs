using HetTest.Core.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace HetTest.Core.Fitting;

/// <summary>What the residuals can tell about the variance coefficients.</summary>
internal static class RemlInformation
{
    private const double LeastInformation = 1e-12;

    /// <summary>A matrix F with F F′ = (W′(M∘M)W)⁻¹, for M = I − H and H = V V′.</summary>
    public static Matrix<double> InverseRoot(Basis v, Basis w, Workload workload)
    {
        // M∘M = I − 2 diag(h) + H∘H.
        Matrix<double> information = Matrix<double>.Build.DenseIdentity(w.Rank);
        double[] squaredForm = HatProducts.SquaredForm(v, w, workload);
        double[] leverage = v.Leverage();
        double[] scaled = new double[v.Rows];
        for (int a = 0; a < w.Rank; a++)
        {
            Vectors.Multiply(scaled, w.Columns[a], leverage);
            for (int b = 0; b <= a; b++)
            {
                information[a, b] += squaredForm[Cholesky.Index(a, b)] - 2 * Vectors.Dot(scaled, w.Columns[b]);
                information[b, a] = information[a, b];
            }
        }

        var spectrum = information.Evd(Symmetricity.Symmetric);
        if (spectrum.D.Diagonal().Minimum() > LeastInformation)
        {
            return spectrum.EigenVectors.MapIndexed((_, a, value) => value / Math.Sqrt(spectrum.D[a, a]));
        }
        throw new HetTestException(
            ErrorId.UndefinedStatistic,
            "The residuals say nothing about some variance term, as when a category has only one row. " +
            "Merge or remove that category, or use fewer variance predictors.");
    }
}
