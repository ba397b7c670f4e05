using HetTest.Core.Numerics;
using HetTest.Core.Numerics.Blocks;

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

/// <summary>For two columns of V, the sums Σ v_first v_second w_a over the rows, where these are not zero.</summary>
/// <param name="Second">At most <paramref name="First"/>.</param>
/// <param name="Columns">The a of each value, ascending.</param>
internal sealed record PairMoments(int First, int Second, int[] Columns, double[] Values)
{
    /// <summary>How often the pair occurs in a symmetric matrix.</summary>
    public int Multiplicity => First == Second ? 1 : 2;

    /// <summary>Every pair that shares a row. In a <see cref="ColumnBasis"/> of many levels, few do.</summary>
    public static IEnumerable<PairMoments> Of(double[][] v, double[][] w, int rows, Workload workload)
    {
        SparseColumn?[] sparse = Array.ConvertAll(v, SparseColumn.Of);
        double[] product = new double[rows];
        for (int first = 0; first < v.Length; first++)
        {
            for (int second = 0; second <= first; second++)
            {
                workload.ThrowIfCancelled();
                double[]? moments = sparse[second] is { } few
                    ? OverFewRows(v[first], few, w)
                    : OverAllRows(v[first], v[second], w, product);
                if (moments is null) continue;
                int[] present = [.. Enumerable.Range(0, w.Length).Where(a => moments[a] != 0)];
                yield return new(first, second, present, Array.ConvertAll(present, a => moments[a]));
            }
        }
    }

    private static double[]? OverAllRows(double[] first, double[] second, double[][] w, double[] product)
    {
        Vectors.Multiply(product, first, second);
        return Vectors.Dot(product, product) == 0 ? null : Array.ConvertAll(w, column => Vectors.Dot(product, column));
    }

    private static double[]? OverFewRows(double[] first, SparseColumn second, double[][] w)
    {
        double[] product = Array.ConvertAll(second.Rows, row => first[row]);
        Vectors.Multiply(product, product, second.Values);
        if (Vectors.Dot(product, product) == 0) return null;
        double[] moments = new double[w.Length];
        new SparseColumn(second.Rows, product).FindCoordinates(w, moments);
        return moments;
    }
}
