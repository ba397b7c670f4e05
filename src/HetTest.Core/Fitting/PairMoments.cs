using HetTest.Core.Numerics;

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
        double[] product = new double[rows];
        for (int first = 0; first < v.Length; first++)
        {
            for (int second = 0; second <= first; second++)
            {
                workload.ThrowIfCancelled();
                Vectors.Multiply(product, v[first], v[second]);
                if (Vectors.Dot(product, product) == 0) continue;
                double[] moments = Array.ConvertAll(w, column => Vectors.Dot(product, column));
                int[] present = [.. Enumerable.Range(0, w.Length).Where(a => moments[a] != 0)];
                yield return new(first, second, present, Array.ConvertAll(present, a => moments[a]));
            }
        }
    }
}
