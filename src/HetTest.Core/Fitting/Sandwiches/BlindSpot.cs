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

/// <summary>Some estimates depend on a <see cref="BlindSpot"/>, and so have no honest robust standard error.</summary>
/// <param name="SourceRows">The rows, or one row of each cluster.</param>
internal sealed record RestsOnOne(string[] Names, int[] SourceRows, bool AreClusters) : Notice
{
    private const int MostShown = 5;

    public override string Text => $"Some standard errors and p-values are far too small: {Cause}. {Remedy}";

    public string Cause
    {
        get
        {
            string rest = $"{Wording.List(Names, MostShown)} {(Names.Length == 1 ? "rests" : "rest")}";
            string rows = Wording.List(SourceRows, row => $"{row}", MostShown);
            return (AreClusters, SourceRows.Length) switch
            {
                (true, 1) => $"{rest} on one cluster alone, that of row {rows}",
                (true, _) => $"{rest} on single clusters, those of rows {rows}",
                (false, 1) => $"row {rows} has leverage 1, and {rest} on that row alone",
                (false, _) => $"rows {rows} have leverage 1, and {rest} on one such row alone",
            };
        }
    }

    public string Remedy => AreClusters
        ? "Other terms are not affected. To judge a level, it must occur in several clusters: merge it with another."
        : "No residual shows the error of such a row. Check it for a typo, merge its level with another, or drop it.";

    /// <summary>Null if none of the named combinations of the coordinates is affected.</summary>
    public static RestsOnOne? Find(
        IReadOnlyList<BlindSpot> spots,
        string[] names,
        double[][] combinations,
        Frame frame,
        bool areClusters)
    {
        string[] affected = [.. names.Where((_, j) => spots.Any(spot => spot.Affects(combinations[j])))];
        if (affected.Length == 0) return null;
        IEnumerable<BlindSpot> guilty = spots.Where(spot => combinations.Any(spot.Affects));
        return new(affected, [.. guilty.Select(spot => frame.SourceRow(spot.Row)).Distinct()], areClusters);
    }
}
