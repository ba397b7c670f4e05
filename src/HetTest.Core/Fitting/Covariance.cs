using HetTest.Core.Modelling;

namespace HetTest.Core.Fitting;

internal enum Covariance
{
    Classical,
    HC0,
    HC1,
    HC2,
    HC3,
    HC4,
    HC4m,
    HC5,
}

/// <summary>
/// The heteroskedasticity-consistent covariances of White (1980), MacKinnon and White (1985), Cribari-Neto (2004),
/// Cribari-Neto and da Silva (2011), and Cribari-Neto, Souza and Vasconcellos (2007).
/// </summary>
internal static class Sandwich
{
    /// <summary>Each row's own estimate of its standard deviation: the residual, inflated by its leverage.</summary>
    public static double[] RowScales(Covariance covariance, double[] residuals, double[] leverage, Design design)
    {
        int n = design.N, k = design.K;
        if (covariance >= Covariance.HC2 && Array.FindIndex(leverage, h => h >= MaximumCheck.LeverageOne) is >= 0 and int row)
        {
            throw new HetTestException(ErrorId.LeverageOne,
                $"{covariance} standard errors are undefined, because row {design.Frame.SourceRow(row)} has leverage 1: the model fits it exactly whatever its value, " +
                "as it does the only row of a category. Use -Covariance HC1, or remove the row.");
        }
        double cap = Math.Max(4, 0.7 * n * leverage.Max() / k);
        double[] scales = new double[n];
        for (int i = 0; i < n; i++)
        {
            double relative = n * leverage[i] / k;
            double power = covariance switch
            {
                Covariance.HC2 => 1,
                Covariance.HC3 => 2,
                Covariance.HC4 => Math.Min(4, relative),
                Covariance.HC4m => Math.Min(1, relative) + Math.Min(1.5, relative),
                Covariance.HC5 => Math.Min(cap, relative) / 2,
                _ => 0,
            };
            scales[i] = residuals[i] * (covariance == Covariance.HC1 ? Math.Sqrt((double)n / (n - k)) : Math.Pow(1 - leverage[i], -power / 2));
        }
        return scales;
    }
}
