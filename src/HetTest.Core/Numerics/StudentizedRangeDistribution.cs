using System.Collections.Concurrent;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;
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

/// <summary>
/// The upper tail of the range of k standard normal values, tabulated once for each k. With z the largest of them,
///
///     P(range > w) = k ∫ φ(z) Φ(z)^(k − 1) (1 − (1 − Φ(z − w)/Φ(z))^(k − 1)) dz
///
/// In this form nothing cancels, so the far tail keeps its digits.
/// </summary>
internal sealed class NormalRange
{
    // Beyond this the tail is below 1e-280.
    private const double Widest = 51;

    // Beyond this the tail's logarithm is nearly a parabola, and needs few knots.
    private const double EndOfBend = 12;
    private const double FineStep = 0.02;
    private const double CoarseStep = 0.25;

    // The largest value lies within this distance of half the range.
    private const double Reach = 9;
    private const int Steps = 144;

    private static readonly ConcurrentDictionary<int, Lazy<NormalRange>> Known = new();

    private readonly CubicSpline logTail;

    private NormalRange(int count)
    {
        double[] knots =
        [
            .. Generate.LinearRange(0, FineStep, EndOfBend),
            .. Generate.LinearRange(EndOfBend + CoarseStep, CoarseStep, Widest),
        ];
        double[] logs = Array.ConvertAll(knots, width => width == 0 ? 0 : Math.Log(Integrate(count, width)));

        // The second derivatives at the ends: by differences at 0, and far out that of −w²/4.
        double bendAtZero = (2 * logs[0] - 5 * logs[1] + 4 * logs[2] - logs[3]) / (FineStep * FineStep);
        const SplineBoundaryCondition Bend = SplineBoundaryCondition.SecondDerivative;
        logTail = CubicSpline.InterpolateBoundariesSorted(knots, logs, Bend, bendAtZero, Bend, -0.5);
    }

    public static NormalRange Of(int count) => Known.GetOrAdd(count, k => new(() => new NormalRange(k))).Value;

    /// <summary>log P(range > width).</summary>
    public double LogUpperTail(double width) => width < Widest ? logTail.Interpolate(width) : double.NegativeInfinity;

    private static double Integrate(int count, double width)
    {
        double Integrand(double z)
        {
            double below = Normal.CDF(0, 1, z);
            double farBelow = Normal.CDF(0, 1, z - width) / below;
            double anyFarBelow = -SpecialFunctions.Expm1((count - 1) * SpecialFunctions.Log1p(-farBelow));
            return count * Normal.PDF(0, 1, z) * Math.Pow(below, count - 1) * anyFarBelow;
        }

        // The trapezium rule converges exponentially for a smooth function that dies away at both ends.
        return NewtonCotesTrapeziumRule.IntegrateComposite(Integrand, width / 2 - Reach, width / 2 + Reach, Steps);
    }
}
