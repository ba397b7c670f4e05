using System.Runtime.CompilerServices;
using HetTest.Core.Numerics;

namespace HetTest.Core.Fitting.Robust;

/// <summary>
/// The errors that a robust fit assumes: Student's t (Lange, Little and Taylor, 1989), mixed with gross errors whose
/// density is flat. Below, q is a residual's square in units of the t's scale.
/// </summary>
internal static class StudentErrors
{
    public const double Degrees = 7;

    /// <summary>The scale that a fit finds for normal errors whose standard deviation is 1.</summary>
    public const double NormalScale = 0.880544;

    /// <summary>The q at which a gross error is as likely as an ordinary one: 7 standard deviations.</summary>
    public const double GrossSquare = 64;

    private const double LargestExcess = 4;

    /// <summary>Minus twice the log density of a gross error, less the constant.</summary>
    public static double GrossDeviance { get; } = Deviance(double.PositiveInfinity);

    /// <summary>The log density of the t at 0.</summary>
    public static double LogPeak { get; } = MathNet.Numerics.Distributions.StudentT.PDFLn(0, 1, Degrees, 0);

    /// <summary>How many rows of so many can be mistakes. More than that belong to the data.</summary>
    public static int MostGrossErrors(int rows) => 1 + rows / 20;

    /// <summary>The weight of the EM algorithm for the t alone.</summary>
    [MethodImpl(Simd.Inline)]
    public static double Weight(double q) => (Degrees + 1) / (Degrees + q);

    /// <summary>The probability that the error is no gross one.</summary>
    [MethodImpl(Simd.Inline)]
    public static double Ordinariness(double q) => 1 / (1 + FourthPower((Degrees + q) / (Degrees + GrossSquare)));

    /// <summary>The working residual of Fisher scoring for the log variance, bounded above.</summary>
    [MethodImpl(Simd.Inline)]
    public static double Excess(double q) => Math.Min(LargestExcess, (Weight(q) * q - 1) * (Degrees + 3) / Degrees);

    /// <summary>Minus twice the log density, less the constant.</summary>
    [MethodImpl(Simd.Inline)]
    public static double Deviance(double q)
    {
        double ordinary = FourthPower(Degrees / (Degrees + q));
        return -2 * Math.Log(ordinary + FourthPower(Degrees / (Degrees + GrossSquare)));
    }

    /// <summary>The power (ν + 1)/2 of the t's density.</summary>
    [MethodImpl(Simd.Inline)]
    private static double FourthPower(double x) => x * x * (x * x);
}
