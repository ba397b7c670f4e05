using MathNet.Numerics;

namespace HetTest.Core.Numerics;

/// <summary>Tail probabilities, each taken directly: 1 - CDF would turn 3e-29 into 0.</summary>
internal static class Tails
{
    public static double ChiSquared(double x, double degrees) => x <= 0 ? 1 : SpecialFunctions.GammaUpperRegularized(degrees / 2, x / 2);

    public static double F(double x, double numerator, double denominator) =>
        x <= 0 ? 1 : SpecialFunctions.BetaRegularized(denominator / 2, numerator / 2, denominator / (denominator + numerator * x));

    /// <summary>Both tails of Student's t, or of the normal distribution for infinite degrees of freedom.</summary>
    public static double TwoSidedT(double t, double degrees) =>
        double.IsInfinity(degrees) ? SpecialFunctions.Erfc(Math.Abs(t) / Constants.Sqrt2) : F(t * t, 1, degrees);

    /// <summary>The positive x at which a falling tail probability reaches <paramref name="probability"/>.</summary>
    public static double Critical(Func<double, double> tail, double probability) =>
        Math.Exp(MathNet.Numerics.RootFinding.Brent.FindRoot(log => tail(Math.Exp(log)) - probability, -200, 200, 1e-12, 500));
}
