using HetTest.Core.Modelling;
using HetTest.Core.Numerics;

namespace HetTest.Core.Fitting.Sandwiches;

/// <summary>
/// A direction among the coordinates that one row or one cluster decides alone. The fit is exact along it, so no
/// residual shows its error, and a sandwich takes that error for zero.
/// </summary>
/// <param name="Row">The row, or the first row of the cluster.</param>
/// <param name="Direction">Of length 1.</param>
internal sealed record BlindSpot(int Row, double[] Direction)
{
    // Of a variance. Anything less is rounding.
    private const double LeastShare = 1e-8;

    /// <summary>Those of the rows with leverage 1.</summary>
    public static List<BlindSpot> OfRows(WeightedRegression regression)
    {
        List<BlindSpot> spots = [];
        double[] leverage = regression.Leverage;
        for (int row = 0; row < leverage.Length; row++)
        {
            if (leverage[row] < Design.LeverageOne) continue;
            spots.Add(new(row, Array.ConvertAll(regression.Basis.Columns, column => column[row])));
        }
        return spots;
    }

    /// <summary>Whether this combination of the coordinates takes some of its error from here.</summary>
    public bool Affects(double[] combination)
    {
        double cosine = Vectors.Dot(RowMatrix.Direction(combination), Direction);
        return cosine * cosine > LeastShare;
    }
}
