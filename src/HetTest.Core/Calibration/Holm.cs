namespace HetTest.Core.Calibration;

/// <summary>Holm's step-down adjustment, which keeps the chance of any false alarm among many at the level.</summary>
internal static class Holm
{
    /// <summary>The adjusted p-values, in the order given.</summary>
    public static double[] Adjust(IReadOnlyList<double> pValues)
    {
        double[] adjusted = new double[pValues.Count];
        double highest = 0;
        int left = pValues.Count;
        foreach (int test in Enumerable.Range(0, pValues.Count).OrderBy(test => pValues[test]))
        {
            highest = Math.Max(highest, Math.Min(1, left * pValues[test]));
            adjusted[test] = highest;
            left--;
        }
        return adjusted;
    }
}
