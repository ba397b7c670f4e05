namespace HetTest.Core.Methods.Mending;

/// <summary>Smooth functions of two regressors, such as a peak, a ridge or a product of two curves.</summary>
internal static class Surfaces
{
    private const int MostRegressors = 8;

    // The columns of each regressor's spline, which has eight segments by then.
    private const int MostDetail = 10;

    private const int ColumnsWithoutSign = 16;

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

    /// <summary>The two splines and all the products of their columns, from the coarsest to the finest.</summary>
    private static Curve Between(CurveFamily first, CurveFamily second)
    {
        CurveColumn[] along = first.Screen.Columns;
        CurveColumn[] across = second.Screen.Columns;
        Partner[] partners = second.ScreenPartners;
        int detail = Math.Min(MostDetail, along.Length);
        List<CurveColumn> columns = [];
        for (int last = 0; last < detail; last++)
        {
            columns.AddRange([along[last], across[last]]);
            for (int i = 0; i < last; i++) columns.Add(along[last].Times(partners[i]));
            for (int i = 0; i <= last; i++) columns.Add(along[i].Times(partners[last]));
        }
        int[] stops = Array.ConvertAll(first.Screen.Stops, stop => 2 * stop + stop * stop);
        string description = Interactions.Describe(first.Regressor.Name, second.Regressor.Name);
        return new(description, [.. columns], stops) { Patience = ColumnsWithoutSign };
    }
}
