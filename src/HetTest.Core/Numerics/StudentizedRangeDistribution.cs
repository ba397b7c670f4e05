using MathNet.Numerics;
using MathNet.Numerics.Integration;
using MathNet.Numerics.Interpolation;

namespace HetTest.Core.Numerics;

/// <summary>
/// The range of k standard normal values over an independent s = √(χ²/ν), for any ν from 1 up. With t = log s,
///
///     P(Q > q) = 2 (ν/2)^(ν/2) / Γ(ν/2) ∫ exp(νt − ν s²/2) P(range > q s) dt
/// </summary>
internal sealed record StudentizedRangeDistribution(int Count, double Degrees) : Distribution
{
    // The integrand is left out where it is below this share of its peak.
    private const double LogNegligible = -30;

    private const int InterpolationNodes = 32;

    public override double DegreesOfFreedom => Degrees;

    /// <summary>The quantile as a function of ν, interpolated, for when many ν share one probability.</summary>
    public static Func<double, double> QuantileByDegrees(int count, double probability)
    {
        // The quantile's logarithm is smooth in 1/√ν, which runs from 0 to 1. These are Chebyshev's nodes there.
        double[] nodes = Generate.Map(
            Generate.LinearRange(0, InterpolationNodes - 1),
            i => (1 - Math.Cos(Math.PI * (i + 0.5) / InterpolationNodes)) / 2);
        double LogQuantile(double node) =>
            Math.Log(new StudentizedRangeDistribution(count, 1 / (node * node)).LowerCritical(probability));
        Barycentric polynomial = Barycentric.InterpolateRationalFloaterHormannSorted(
            nodes, Generate.Map(nodes, LogQuantile), InterpolationNodes - 1);
        return degrees => Math.Exp(polynomial.Interpolate(1 / Math.Sqrt(degrees)));
    }

    public override double UpperTail(double statistic)
    {
        if (statistic <= 0) return 1;
        NormalRange range = NormalRange.Of(Count);
        double half = Degrees / 2;
        double logConstant = Constants.Ln2 + half * Math.Log(half) - SpecialFunctions.GammaLn(half);
        double LogIntegrand(double t)
        {
            double s = Math.Exp(t);
            return logConstant + Degrees * t - half * s * s + range.LogUpperTail(statistic * s);
        }

        // The logarithm is concave. Its peak is near where it would be if P(range > w) were exp(−w²/4).
        double peak = Math.Log(Degrees / (Degrees + statistic * statistic / 2)) / 2;
        if (!(LogIntegrand(peak) > double.NegativeInfinity)) return 0;

        // A step must resolve both the spread of t and the fall of the range's tail, which steepens with k.
        double step = Math.Min(0.5 / Math.Sqrt(Degrees), 0.3 / (1 + Math.Log(Count)));
        int below = StepsToEdge(LogIntegrand, peak, -step);
        int above = StepsToEdge(LogIntegrand, peak, step);
        double tail = NewtonCotesTrapeziumRule.IntegrateComposite(
            t => Math.Exp(LogIntegrand(t)), peak - below * step, peak + above * step, below + above);
        return Math.Min(1, tail);
    }

    /// <summary>Unlike the upper tail, this is exact only to about 1e-8.</summary>
    public override double LowerTail(double statistic) => 1 - UpperTail(statistic);

    private static int StepsToEdge(Func<double, double> logIntegrand, double start, double step)
    {
        double negligible = logIntegrand(start) + LogNegligible;
        int steps = 12;
        while (logIntegrand(start + steps * step) > negligible) steps += steps / 2;
        return steps;
    }
}
