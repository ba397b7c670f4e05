using HetTest.Core.Modelling;

namespace HetTest.Core.Fitting.Sandwiches;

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
        : "No residual shows the error of such a row. Merge its level with another, or drop it.";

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
