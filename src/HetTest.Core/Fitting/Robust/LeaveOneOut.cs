using System.Runtime.CompilerServices;
using HetTest.Core.Numerics;

namespace HetTest.Core.Fitting.Robust;

/// <summary>How well a robust fit would have predicted each row without it, by one step from the fit with it.</summary>
internal sealed class LeaveOneOut
{
    // One step says little of a row that has a variance nearly to itself.
    private const double LargestShift = 2;

    [MethodImpl(Simd.Hot)]
    public LeaveOneOut(RobustFit fit)
    {
        Residuals = new double[fit.Rows.Count];
        Deviations = new double[fit.Rows.Count];
        for (int i = 0; i < Residuals.Length; i++)
        {
            double leverage = fit.Mean.Leverage[i];
            if (leverage > 1 - 1e-7)
            {
                Residuals[i] = double.NaN;
                Deviance += StudentErrors.GrossDeviance - 2 * Math.Log(fit.Precisions[i]);
                continue;
            }

            // x′Vx over s² is the leverage over the row's own weight.
            double root = fit.MeanRoots[i] / fit.Precisions[i];
            double meanVariance = fit.IsLeftOut[i] ? 0 : leverage / (root * root) / (1 - leverage);
            double variance = Math.Exp(VarianceShift(fit, i)) * (1 + meanVariance);
            double error = (fit.Rows.Values[i] - fit.Fitted[i]) * fit.Precisions[i] / (1 - leverage);
            double step = fit.Rows.Steps[i] * fit.Precisions[i];
            double square = (error * error + step * step / 12) / variance;

            Deviations[i] = Math.Sqrt(variance) / StudentErrors.NormalScale / fit.Precisions[i];
            Residuals[i] = error / Math.Sqrt(variance) * StudentErrors.NormalScale;
            Deviance += StudentErrors.Deviance(square) + Math.Log(variance / (fit.Precisions[i] * fit.Precisions[i]));
        }
    }

    /// <summary>Each error over its standard deviation; NaN for a row that has a coefficient to itself.</summary>
    public double[] Residuals { get; }

    /// <summary>The standard deviations of those errors.</summary>
    public double[] Deviations { get; }

    /// <summary>Minus twice the log of the predictive density, less its constant, in the unit of the rows.</summary>
    public double Deviance { get; }

    /// <summary>The change in a row's log variance when it is left out.</summary>
    [MethodImpl(Simd.Inline)]
    private static double VarianceShift(RobustFit fit, int row)
    {
        double leverage = Math.Min(fit.Variance.Leverage[row], 1 - 1e-9);
        double shift = -StudentErrors.Excess(fit.Squares[row]) * leverage / (1 - leverage);
        return Math.Max(-LargestShift, Math.Min(LargestShift, shift));
    }
}
