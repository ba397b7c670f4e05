using HetTest.Core.Modelling;
using HetTest.Core.Numerics;

namespace HetTest.Core.Sampling;

/// <summary>
/// The products of design columns that <see cref="LaneKernel{T}"/> sums against its weights, built once and shared by all
/// threads. "Sums" have one row per product and add over the observations; "Rows" are the other way round.
/// </summary>
internal sealed class LaneTables
{
    private readonly int n, k, p;

    public LaneTables(double[][] x, double[][] z, int n)
    {
        (int I, int J)[] xPairs = Pairs(x.Length), zPairs = Pairs(z.Length);
        (this.n, k, p) = (n, x.Length, z.Length);
        Leverage = HatProducts.Diagonal(x, n);
        XRows = new(n, k, (row, j) => x[j][row]);
        ZRows = new(n, z.Length, (row, a) => z[a][row]);
        XXRows = new(n, xPairs.Length, (row, m) => (xPairs[m].I == xPairs[m].J ? 1 : 2) * x[xPairs[m].I][row] * x[xPairs[m].J][row]);
        XSums = new(k, n, (j, row) => x[j][row]);
        ZSums = new(z.Length, n, (a, row) => z[a][row]);
        XXSums = new(xPairs.Length, n, (m, row) => x[xPairs[m].I][row] * x[xPairs[m].J][row]);
        ZZSums = new(zPairs.Length, n, (m, row) => z[zPairs[m].I][row] * z[zPairs[m].J][row]);
        ZXSums = new(z.Length * k, n, (m, row) => z[m / k][row] * x[m % k][row]);
    }

    public double[] Leverage { get; }

    public LaneMatrix XRows { get; }

    public LaneMatrix ZRows { get; }

    /// <summary>Times a packed symmetric matrix M, gives each row's x′Mx.</summary>
    public LaneMatrix XXRows { get; }

    public LaneMatrix XSums { get; }

    public LaneMatrix ZSums { get; }

    public LaneMatrix XXSums { get; }

    public LaneMatrix ZZSums { get; }

    public LaneMatrix ZXSums { get; }

    /// <summary>Whether the tables are small enough to pay. Beyond this the replicates are fitted one by one.</summary>
    public static bool Fit(int n, int k, int p) => (long)n * (k + p) * (k + p) <= 4_000_000;

    /// <summary>A kernel for one thread, on the widest registers that the processor runs at full speed.</summary>
    public ILaneKernel CreateKernel(VarianceFunction function)
    {
#if NET
        if (WideLanes.IsFast) return new LaneKernel<WideLanes>(this, function, n, k, p);
#endif
        return new LaneKernel<NativeLanes>(this, function, n, k, p);
    }

    private static (int, int)[] Pairs(int count) => [.. Enumerable.Range(0, count).SelectMany(i => Enumerable.Range(0, i + 1).Select(j => (i, j)))];
}
