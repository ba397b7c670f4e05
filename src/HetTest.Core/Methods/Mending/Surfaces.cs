namespace HetTest.Core.Methods.Mending;

/// <summary>Smooth functions of two regressors, such as a peak, a ridge or a product of two curves.</summary>
internal static class Surfaces
{
    private const int MostRegressors = 8;

    // The columns of each regressor's spline, which has eight segments by then.
    private const int MostDetail = 10;

    private const int ColumnsWithoutSign = 16;

    private static readonly int[] Stops = Array.ConvertAll(CurveFamily.SplineStops, stop => 2 * stop + stop * stop);

    /// <summary>They are dear, so each has a suspect in it; and among many regressors, two.</summary>
    /// <param name="suspects">The families that have shown a sign of a curve or an interaction.</param>
    public static IEnumerable<Curve> Among(List<CurveFamily> families, List<CurveFamily> suspects)
    {
        List<CurveFamily> pool = families.Count <= MostRegressors ? families : [.. suspects.Take(MostRegressors)];
        for (int i = 0; i < pool.Count; i++)
        {
            for (int j = 0; j < i; j++)
            {
                if (suspects.Contains(pool[j]) || suspects.Contains(pool[i])) yield return Between(pool[j], pool[i]);
            }
        }
    }

    private static Curve Between(CurveFamily first, CurveFamily second)
    {
        string description = Interactions.Describe(first.Regressor.Name, second.Regressor.Name);
        return new(description, Columns(first, second), Stops) { Patience = ColumnsWithoutSign };
    }

    /// <summary>The two splines and all the products of their columns, from the coarsest to the finest.</summary>
    private static IEnumerable<CurveColumn> Columns(CurveFamily first, CurveFamily second)
    {
        CurveColumn[] along = [.. first.Screen.Columns];
        CurveColumn[] across = [.. second.Screen.Columns];
        Partner[] partners = second.ScreenPartners;
        for (int last = 0; last < Math.Min(MostDetail, along.Length); last++)
        {
            yield return along[last];
            yield return across[last];
            for (int i = 0; i < last; i++) yield return along[last].Times(partners[i]);
            for (int i = 0; i <= last; i++) yield return along[i].Times(partners[last]);
        }
    }
}
