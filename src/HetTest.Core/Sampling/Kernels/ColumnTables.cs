using System.Runtime.CompilerServices;
using HetTest.Core.Numerics.Lanes;

namespace HetTest.Core.Sampling.Kernels;

/// <summary>
/// Orthonormal columns and their products in pairs, laid out for the lanes. "Sums" have one row per column or product,
/// and add over the observations; "Rows" are the other way round. All threads share them.
/// </summary>
internal sealed class ColumnTables
{
    private const int MostProducts = 4_000_000;

    private static readonly ConditionalWeakTable<double[][], ColumnTables> Known = new();

    private readonly double[][] columns;
    private readonly (double[] First, double[] Second)[] pairs;

    private ColumnTables(double[][] columns, int n)
    {
        this.columns = columns;
        pairs = [.. columns.SelectMany((first, i) => columns.Take(i + 1).Select(second => (first, second)))];
        N = n;
        Rows = new(n, columns.Length, (row, j) => columns[j][row]);
        Sums = new(columns.Length, n, (j, row) => columns[j][row]);
        PairSums = new(pairs.Length, n, Product);
    }

    public int N { get; }

    public int Count => columns.Length;

    public LaneMatrix Rows { get; }

    public LaneMatrix Sums { get; }

    /// <summary>Times the weights, gives the packed X′VX.</summary>
    public LaneMatrix PairSums { get; }

    /// <summary>Whether tables pay for this many columns in all. If not, replicates are fitted one by one.</summary>
    public static bool AreAffordable(int n, int columns) => (long)n * columns * columns <= MostProducts;

    public static ColumnTables Of(double[][] columns, int n) => Known.GetValue(columns, _ => new(columns, n));

    /// <summary>Times a packed symmetric matrix M, this gives each row's x′Mx.</summary>
    public LaneMatrix CreatePairRows()
    {
        int Occurrences(int pair) => pairs[pair].First == pairs[pair].Second ? 1 : 2;
        return new(N, pairs.Length, (row, pair) => Occurrences(pair) * Product(pair, row));
    }

    private double Product(int pair, int row) => pairs[pair].First[row] * pairs[pair].Second[row];
}
