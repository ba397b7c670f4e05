using System.Collections.Concurrent;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Integration;
using MathNet.Numerics.Interpolation;

namespace HetTest.Core.Numerics;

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
