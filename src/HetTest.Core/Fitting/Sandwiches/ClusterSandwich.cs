using System.Runtime.CompilerServices;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace HetTest.Core.Fitting.Sandwiches;

/// <summary>
/// Covariances that allow any correlation within a cluster: the sum of s s′ over the clusters' scores s. CR1 is that of
/// Liang and Zeger (1986) with Stata's factor. CR2, of Bell and McCaffrey (2002), first undoes what the fit has taken
/// from each cluster's residuals.
/// </summary>
internal static class ClusterSandwich
{
    /// <param name="findsDegrees">Whether to find the coefficients' degrees of freedom in the same pass.</param>
    [MethodImpl(Simd.Hot)]
    public static Sandwich Of(WeightedRegression regression, Covariance kind, bool findsDegrees, Workload workload)
    {
        Design design = regression.Design;
        Clusters clusters = new(design.Frame);
        if (clusters.Count < 2) throw TooFew("all the rows are in one cluster");

        bool adjusts = kind == Covariance.CR2;
        ClusterBlock block = new(regression, workload);
        OuterProducts sum = new(design.K, clusters.Count, workload);
        WishartMoments[] moments = adjusts && findsDegrees ? SandwichDegrees.Batch(regression, 0) : [];
        double[] score = new double[design.K];
        for (int cluster = 0; cluster < clusters.Count; cluster++)
        {
            block.Load(clusters[cluster]);
            if (adjusts || block.MayHaveBlindSpot) block.Adjust();
            block.Score(adjusts ? block.Adjusted : block.Basis, score);
            sum.Add(score);
            foreach (WishartMoments sums in moments) sums.Add(block);
            workload.ThrowIfCancelled();
        }
        if (design.K > 0 && block.BlindSpots.Count == design.K)
        {
            throw TooFew("the model gives each cluster coefficients of its own, so no two clusters can be compared");
        }

        double degrees = clusters.Count - 1;
        double inflation = adjusts ? 1 : clusters.Count / degrees * (design.N - 1) / (design.N - design.K);
        return new(RowMatrix.Scaled(sum.Factor(), Math.Sqrt(inflation)), degrees, block.BlindSpots)
        {
            ClusterCount = clusters.Count,
            KnownDegrees = Array.ConvertAll(moments, sums => sums.DegreesOfOne),
        };
    }

    private static HetTestException TooFew(string cause) => new(
        ErrorId.TooFewClusters,
        $"Too few clusters: {cause}. Give -Cluster a column that divides the rows more finely, or leave it out.");
}

/// <summary>The rows of a frame, cluster by cluster. Without -Cluster, each row is a cluster of its own.</summary>
internal sealed class Clusters
{
    private readonly int[] rows;
    private readonly int[] starts;

    [MethodImpl(Simd.Hot)]
    public Clusters(Frame frame)
    {
        int[] codes = frame.ClusterCodes() ?? [.. Enumerable.Range(0, frame.Count)];
        Count = codes.Max() + 1;
        starts = new int[Count + 1];
        foreach (int code in codes) starts[code + 1]++;
        for (int cluster = 0; cluster < Count; cluster++) starts[cluster + 1] += starts[cluster];

        rows = new int[codes.Length];
        int[] next = (int[])starts.Clone();
        for (int row = 0; row < codes.Length; row++)
        {
            int cluster = codes[row];
            rows[next[cluster]] = row;
            next[cluster]++;
        }
    }

    public int Count { get; }

    public ReadOnlySpan<int> this[int cluster] => rows.AsSpan(starts[cluster], starts[cluster + 1] - starts[cluster]);
}

/// <summary>
/// One cluster at a time: its rows B of the orthonormal basis, and its residuals. Only their sums of products matter,
/// so a cluster of more than k rows is first rotated into k, and none needs a matrix of its own size.
/// </summary>
internal sealed class ClusterBlock(WeightedRegression regression, Workload workload)
{
    // The leverages add up to k, so at most 20 k clusters have more than this, and need a decomposition.
    private const double SmallLeverage = 0.05;
    private const double Precision = 1e-14;

    private readonly int k = regression.Design.K;
    private readonly double[][] q = regression.Basis.Columns;
    private readonly double[] residuals = new double[regression.Design.K];
    private readonly double[] line = new double[regression.Design.K + 1];
    private readonly double[][] hat = Square(regression);
    private readonly OuterProducts compressed = new(regression.Design.K + 1, regression.Design.N, workload);
    private double[][] power = Square(regression);
    private double[][] nextPower = Square(regression);
    private int firstRow;
    private double leverage;

    /// <summary>How many of the rows below are in use.</summary>
    public int Count { get; private set; }

    /// <summary>B.</summary>
    public double[][] Basis { get; } = Square(regression);

    /// <summary>(I − B B′)^(−½) B, with the pseudo-inverse, once <see cref="Adjust"/> has run.</summary>
    public double[][] Adjusted { get; } = Square(regression);

    /// <summary>Those of the clusters that have been adjusted so far.</summary>
    public List<BlindSpot> BlindSpots { get; } = [];

    public bool MayHaveBlindSpot => leverage >= Design.LeverageOne;

    [MethodImpl(Simd.Hot)]
    public void Load(ReadOnlySpan<int> rows)
    {
        firstRow = rows[0];
        Count = Math.Min(rows.Length, k);
        if (rows.Length > k) Compress(rows);
        else Copy(rows);
        leverage = 0;
        for (int i = 0; i < Count; i++) leverage += Vectors.Dot(Basis[i], Basis[i]);
    }

    [MethodImpl(Simd.Hot)]
    public void Adjust()
    {
        for (int i = 0; i < Count; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                hat[i][j] = Vectors.Dot(Basis[i], Basis[j]);
                hat[j][i] = hat[i][j];
            }
        }
        if (leverage < SmallLeverage) AdjustBySeries();
        else AdjustByEigenvalues();
    }

    /// <summary>The sum of the rows of <see cref="Basis"/> or <see cref="Adjusted"/>, times their residuals.</summary>
    public void Score(double[][] rows, double[] score) => Combine(residuals, rows, score);

    [MethodImpl(Simd.Hot)]
    public void Combine(double[] weights, double[][] rows, Span<double> sum)
    {
        sum.Clear();
        for (int i = 0; i < Count; i++) Vectors.AddScaled(sum, weights[i], rows[i]);
    }

    private static double[][] Square(WeightedRegression regression) =>
        Vectors.Columns(regression.Design.K, regression.Design.K);

    [MethodImpl(Simd.Hot)]
    private void Copy(ReadOnlySpan<int> rows)
    {
        for (int i = 0; i < Count; i++)
        {
            for (int j = 0; j < k; j++) Basis[i][j] = q[j][rows[i]];
            residuals[i] = regression.Residuals[rows[i]];
        }
    }

    [MethodImpl(Simd.Hot)]
    private void Compress(ReadOnlySpan<int> rows)
    {
        compressed.Clear();
        foreach (int row in rows)
        {
            for (int j = 0; j < k; j++) line[j] = q[j][row];
            line[k] = regression.Residuals[row];
            compressed.Add(line);
        }
        double[][] lower = compressed.Factor();
        for (int i = 0; i < k; i++)
        {
            for (int j = 0; j < k; j++) Basis[i][j] = lower[j][i];
            residuals[i] = lower[k][i];
        }
    }

    /// <summary>(I − P)^(−½) = I + P/2 + 3P²/8 + ..., and no eigenvalue of P exceeds the cluster's leverage.</summary>
    [MethodImpl(Simd.Hot)]
    private void AdjustBySeries()
    {
        for (int i = 0; i < Count; i++)
        {
            Basis[i].AsSpan().CopyTo(power[i]);
            Basis[i].AsSpan().CopyTo(Adjusted[i]);
        }
        double coefficient = 0.5;
        double bound = leverage;
        for (int order = 1; coefficient * bound > Precision; order++)
        {
            for (int i = 0; i < Count; i++)
            {
                Combine(hat[i], power, nextPower[i]);
                Vectors.AddScaled(Adjusted[i], coefficient, nextPower[i]);
            }
            (power, nextPower) = (nextPower, power);
            coefficient *= (order + 0.5) / (order + 1);
            bound *= leverage;
        }
    }

    private void AdjustByEigenvalues()
    {
        var spectrum = Matrix<double>.Build.Dense(Count, Count, (i, j) => hat[i][j]).Evd(Symmetricity.Symmetric);
        for (int i = 0; i < Count; i++) Adjusted[i].AsSpan().Clear();
        for (int a = 0; a < Count; a++)
        {
            double[] eigenvector = spectrum.EigenVectors.Column(a).ToArray();
            double[] direction = new double[k];
            Combine(eigenvector, Basis, direction);
            if (spectrum.D[a, a] >= Design.LeverageOne)
            {
                BlindSpots.Add(new(firstRow, direction));
                continue;
            }
            double inflation = 1 / Math.Sqrt(1 - spectrum.D[a, a]);
            for (int i = 0; i < Count; i++) Vectors.AddScaled(Adjusted[i], inflation * eigenvector[i], direction);
        }
    }
}
