using HetTest.Core.Numerics;
using HetTest.Core.Numerics.Blocks;

namespace HetTest.Core.Fitting;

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
