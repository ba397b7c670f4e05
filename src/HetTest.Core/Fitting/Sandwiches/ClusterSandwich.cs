using System.Runtime.CompilerServices;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;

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
