using System.Runtime.CompilerServices;
using HetTest.Core.Numerics;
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

/// <summary>A weighted regression in each lane, all on the same orthonormal columns, by normal equations.</summary>
internal sealed class LaneRegression<T>(ColumnTables x)
    where T : unmanaged, ILanes<T>
{
    private readonly LaneArray<T> moments = new(x.Count);

    /// <summary>(X′VX)⁻¹.</summary>
    public LaneInverse<T> Inverse { get; } = new(x.Count);

    public LaneArray<T> Coefficients { get; } = new(x.Count);

    /// <param name="fitted">Receives the fitted values. It may be the weighted response.</param>
    [MethodImpl(Simd.Kernel)]
    public void Fit(LaneArray<T> weights, LaneArray<T> weightedResponse, LaneArray<T> fitted)
    {
        x.PairSums.Multiply(weights, Inverse.Packed);
        x.Sums.Multiply(weightedResponse, moments);
        Inverse.Invert();
        Inverse.Solve(moments.Rows, Coefficients.Rows);
        x.Rows.Multiply(Coefficients, fitted);
    }
}
