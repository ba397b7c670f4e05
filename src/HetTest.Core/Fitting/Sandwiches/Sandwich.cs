using HetTest.Core.Modelling;

namespace HetTest.Core.Fitting.Sandwiches;

/// <summary>The covariance of a regression's coordinates, as estimated from its residuals.</summary>
/// <param name="Factor">A matrix S, row by row, with S S′ as the covariance.</param>
/// <param name="Degrees">Those of a t, where Satterthwaite's are not asked for.</param>
/// <param name="BlindSpots">What the residuals cannot tell.</param>
internal sealed record Sandwich(double[][] Factor, double Degrees, IReadOnlyList<BlindSpot> BlindSpots)
{
    /// <summary>The lag that Newey and West's estimate used.</summary>
    public int? Lag { get; init; }

    public int? ClusterCount { get; init; }

    /// <summary>Whether it is Newey and West's with a long lag, and so with few degrees of freedom.</summary>
    public bool IsPrewhitened { get; init; }

    /// <summary>Satterthwaite's degrees of freedom of the first coefficients, if they came at no extra pass.</summary>
    public double[] KnownDegrees { get; init; } = [];

    /// <summary>Null for the classical covariance, which is no sandwich.</summary>
    /// <param name="lag">For NeweyWest; null to have it chosen.</param>
    /// <param name="findsDegrees">Whether <see cref="KnownDegrees"/> would be of use.</param>
    public static Sandwich? Of(
        WeightedRegression regression,
        Covariance kind,
        int? lag,
        Workload workload,
        bool findsDegrees = false) =>
        kind switch
        {
            Covariance.Classical => null,
            Covariance.CR1 or Covariance.CR2 => ClusterSandwich.Of(regression, kind, findsDegrees, workload),
            Covariance.NeweyWest => NeweyWestSandwich.Of(regression, lag, workload),
            _ => RowSandwich.Of(regression, kind, workload),
        };

    /// <summary>Says which of these named combinations of the coordinates have a blind spot; null if none.</summary>
    public RestsOnOne? RestsOnOne(string[] names, double[][] combinations, Frame frame) =>
        Sandwiches.RestsOnOne.Find(BlindSpots, names, combinations, frame, areClusters: ClusterCount is not null);

    /// <summary>A factor of the covariance of these combinations of the coordinates.</summary>
    public double[][] FactorOf(double[][] combinations, WeightedRegression regression)
    {
        double rounding = Math.Min(regression.Design.Rounding, 1e-9 * regression.ResidualDeviation);
        return Array.ConvertAll(combinations, combination =>
        {
            // What rests only on rows with no residual has nothing but rounding here.
            double[] row = RowMatrix.Combine(combination, Factor);
            return RowMatrix.Length(row) <= rounding * RowMatrix.Length(combination) ? new double[row.Length] : row;
        });
    }
}
