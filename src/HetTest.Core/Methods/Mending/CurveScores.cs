using System.Runtime.CompilerServices;
using HetTest.Core.Fitting;
using HetTest.Core.Numerics;

namespace HetTest.Core.Methods.Mending;

/// <summary>
/// The residuals in which curves are sought. They fall back towards zero far out, so that an outlier calls for no
/// curve. But several far rows on one side may be a bend that the fit has let go of; then they only level off.
/// </summary>
internal static class CurveScores
{
    // In multiples of the fit's scale.
    private const double Far = 3;

    [MethodImpl(Simd.Hot)]
    public static double[] Of(StudentFit fit)
    {
        if (!HasFarRowsOnOneSide(fit)) return fit.Bounded();
        double nuSquares = StudentFit.Nu * fit.Scale * fit.Scale;
        double[] scores = [.. fit.Residuals];
        foreach (ref double e in scores.AsSpan()) e /= Math.Sqrt(nuSquares + e * e);
        return scores;
    }

    [MethodImpl(Simd.Hot)]
    private static bool HasFarRowsOnOneSide(StudentFit fit)
    {
        int above = 0;
        int below = 0;
        foreach (double residual in fit.Residuals)
        {
            if (residual > Far * fit.Scale) above++;
            if (residual < -Far * fit.Scale) below++;
        }
        return Math.Max(above, below) >= 2 * (1 + Math.Min(above, below));
    }
}
