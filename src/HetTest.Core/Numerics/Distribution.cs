using MathNet.Numerics;
using MathNet.Numerics.Interpolation;
using MathNet.Numerics.RootFinding;

namespace HetTest.Core.Numerics;

/// <summary>The distribution of a statistic. Each tail is taken directly: 1 − CDF would turn 3e-29 into 0.</summary>
internal abstract record Distribution
{
    private const double WidestLog = 200;

    public abstract double DegreesOfFreedom { get; }

    public virtual double? DenominatorDegreesOfFreedom => null;

    public abstract double UpperTail(double statistic);

    public abstract double LowerTail(double statistic);

    /// <summary>The statistic with this much probability above it. As it stands, for positive statistics.</summary>
    public virtual double UpperCritical(double probability) =>
        probability <= 0.5 ? Invert(UpperTail, probability) : Invert(LowerTail, 1 - probability);

    /// <summary>The statistic with this much probability below it.</summary>
    public virtual double LowerCritical(double probability) =>
        probability <= 0.5 ? Invert(LowerTail, probability) : Invert(UpperTail, 1 - probability);

    /// <summary>Solves in logarithms, so that a tail of 1e-12 is met to as many digits as one of 0.05.</summary>
    private static double Invert(Func<double, double> tail, double probability)
    {
        double Miss(double log) => Math.Log(Math.Max(double.Epsilon, tail(Math.Exp(log))) / probability);

        // At many degrees of freedom the tail's own rounding can keep Brent's method from its last digits.
        double root = Brent.TryFindRoot(Miss, -WidestLog, WidestLog, 1e-12, 200, out double found)
            ? found
            : Bisect(Miss);
        return Math.Exp(root);
    }

    private static double Bisect(Func<double, double> function)
    {
        (double low, double high) = (-WidestLog, WidestLog);
        bool rises = function(high) > function(low);
        while (high - low > 1e-13)
        {
            double middle = (low + high) / 2;
            if (function(middle) < 0 == rises) low = middle;
            else high = middle;
        }
        return low;
    }
}

internal sealed record ChiSquaredDistribution(double Degrees) : Distribution
{
    public override double DegreesOfFreedom => Degrees;

    public override double UpperTail(double statistic) =>
        statistic <= 0 ? 1 : SpecialFunctions.GammaUpperRegularized(Degrees / 2, statistic / 2);

    public override double LowerTail(double statistic) =>
        statistic <= 0 ? 0 : SpecialFunctions.GammaLowerRegularized(Degrees / 2, statistic / 2);
}

internal sealed record FDistribution(double Numerator, double Denominator) : Distribution
{
    public override double DegreesOfFreedom => Numerator;

    public override double? DenominatorDegreesOfFreedom => Denominator;

    public override double UpperTail(double statistic) =>
        statistic <= 0 ? 1 : Beta(Denominator, Numerator, Numerator * statistic / Denominator);

    public override double LowerTail(double statistic) =>
        statistic <= 0 ? 0 : Beta(Numerator, Denominator, Denominator / (Numerator * statistic));

    private static double Beta(double a, double b, double odds) =>
        SpecialFunctions.BetaRegularized(a / 2, b / 2, 1 / (1 + odds));
}

/// <summary>The size |t| of Student's t, or of a normal variable for infinite degrees of freedom.</summary>
internal sealed record AbsoluteTDistribution(double Degrees) : Distribution
{
    public override double DegreesOfFreedom => Degrees;

    /// <summary>The two-sided p-value of a t of either sign.</summary>
    public override double UpperTail(double statistic) => double.IsInfinity(Degrees)
        ? SpecialFunctions.Erfc(Math.Abs(statistic) / Constants.Sqrt2)
        : new FDistribution(1, Degrees).UpperTail(statistic * statistic);

    public override double LowerTail(double statistic) => double.IsInfinity(Degrees)
        ? SpecialFunctions.Erf(Math.Abs(statistic) / Constants.Sqrt2)
        : new FDistribution(1, Degrees).LowerTail(statistic * statistic);

    /// <summary>How many standard errors a confidence interval reaches to either side.</summary>
    public double HalfWidth(double confidenceLevel) => LowerCritical(confidenceLevel);
}

/// <summary>
/// <see cref="AbsoluteTDistribution.HalfWidth"/> at one level, for degrees of freedom that differ from row to row.
/// Its logarithm is smooth in 1/df, so short pieces are interpolated on Chebyshev's points, each when first needed.
/// </summary>
internal sealed class HalfWidths(double confidenceLevel)
{
    private const int PiecesPerUnit = 16;
    private const int Points = 9;
    private const double FewestDegrees = 0.25;

    private readonly Barycentric?[] pieces = new Barycentric?[(int)(PiecesPerUnit / FewestDegrees)];

    public double At(double degrees)
    {
        if (double.IsNaN(degrees)) return double.NaN;
        double position = PiecesPerUnit / degrees;
        if (position >= pieces.Length) return Exact(degrees);
        int piece = (int)position;
        pieces[piece] ??= Interpolate(piece);
        return Math.Exp(pieces[piece]!.Interpolate(position));
    }

    private double Exact(double degrees) =>
        degrees > 0 ? new AbsoluteTDistribution(degrees).HalfWidth(confidenceLevel) : double.PositiveInfinity;

    private Barycentric Interpolate(int piece)
    {
        double[] positions = new double[Points];
        double[] logarithms = new double[Points];
        double[] weights = new double[Points];
        for (int j = 0; j < Points; j++)
        {
            double angle = Math.PI * (j + 0.5) / Points;
            positions[j] = piece + (1 - Math.Cos(angle)) / 2;
            logarithms[j] = Math.Log(Exact(PiecesPerUnit / positions[j]));
            weights[j] = j % 2 == 0 ? Math.Sin(angle) : -Math.Sin(angle);
        }
        return new(positions, logarithms, weights);
    }
}
