using HetTest.Core.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace HetTest.Core.Fitting;

/// <summary>What the residuals can tell about the variance coefficients.</summary>
internal static class RemlInformation
{
    private const double LeastInformation = 1e-12;

    /// <summary>A matrix F with F F′ = (W′(M∘M)W)⁻¹, for M = I − H and H = V V′.</summary>
    public static Matrix<double> InverseRoot(Basis v, Basis w, Workload workload) =>
        InverseRoot(HatProducts.SquaredForm(v, w, workload), v.Leverage(), w.Columns);

    public static Matrix<double> InverseRoot(double[][] v, double[][] w, int n, Workload workload)
    {
        double[] packed = new double[Cholesky.PackedLength(w.Length)];
        HatProducts.AddSquaredForm(v, w, 1, packed, new double[n], workload);
        return InverseRoot(packed, HatProducts.Diagonal(v, n), w);
    }

    private static Matrix<double> InverseRoot(double[] squaredForm, double[] leverage, double[][] w)
    {
        // M∘M = I − 2 diag(h) + H∘H.
        Matrix<double> information = Matrix<double>.Build.DenseIdentity(w.Length);
        double[] scaled = new double[leverage.Length];
        for (int a = 0; a < w.Length; a++)
        {
            Vectors.Multiply(scaled, w[a], leverage);
            for (int b = 0; b <= a; b++)
            {
                information[a, b] += squaredForm[Cholesky.Index(a, b)] - 2 * Vectors.Dot(scaled, w[b]);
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
