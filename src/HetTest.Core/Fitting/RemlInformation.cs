using HetTest.Core.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace HetTest.Core.Fitting;

/// <summary>What the residuals can tell about the variance coefficients.</summary>
internal static class RemlInformation
{
    /// <summary>A matrix F with F F′ = (W′(M∘M)W)⁻¹, for M = I − V V′ and orthonormal V and W.</summary>
    public static Matrix<double> InverseRoot(double[][] v, double[][] w, int n, Workload workload)
    {
        // M∘M = diag(1 − 2h) + H∘H.
        double[] packed = new double[Cholesky.PackedLength(w.Length)], h = HatProducts.Diagonal(v, n), scratch = new double[n];
        HatProducts.AddSquaredForm(v, w, 1, packed, scratch, workload);
        for (int a = 0; a < w.Length; a++)
        {
            Vectors.Multiply(scratch, w[a], h);
            for (int b = 0; b <= a; b++) packed[Cholesky.Index(a, b)] += (a == b ? 1 : 0) - 2 * Vectors.Dot(scratch, w[b]);
        }
        var spectrum = Matrix<double>.Build.Dense(w.Length, w.Length, (a, b) => packed[Cholesky.Index(Math.Max(a, b), Math.Min(a, b))]).Evd(Symmetricity.Symmetric);
        return spectrum.D.Diagonal().Minimum() > 1e-12
            ? spectrum.EigenVectors.MapIndexed((_, column, value) => value / Math.Sqrt(spectrum.D[column, column]))
            : throw new HetTestException(ErrorId.UndefinedStatistic,
                "The residuals say nothing about some variance term, as when a category has only one row. Merge or remove that category, or use fewer variance predictors.");
    }
}
