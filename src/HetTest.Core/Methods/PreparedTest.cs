using HetTest.Core.Numerics;
using HetTest.Core.Simulation;

namespace HetTest.Core.Methods;

/// <summary>Which values of a statistic speak against constant variance.</summary>
internal enum Tail
{
    Upper,
    Lower,
    Both,
}

internal static class TailExtensions
{
    public static double PValue(this Tail tail, double upper, double lower) => tail switch
    {
        Tail.Upper => upper,
        Tail.Lower => lower,
        _ => Math.Min(1, 2 * Math.Min(upper, lower)),
    };
}

/// <summary>
/// A test, prepared once for a design and then evaluated on any number of samples, from any thread. So the observed
/// statistic, Monte Carlo, the bootstrap and power studies are all one code path.
/// </summary>
internal abstract class PreparedTest
{
    /// <summary>Of χ², or the numerator's of F. Null when only simulation gives a p-value.</summary>
    public int? DegreesOfFreedom { get; protected init; }

    public int? DenominatorDegreesOfFreedom { get; protected init; }

    public double? BartlettFactor { get; protected init; }

    public Tail Tail { get; protected init; }

    /// <summary>Something about the design that the user should know.</summary>
    public string? Note { get; protected init; }

    /// <summary>The statistic, or NaN if this sample has none. A test of constant variance allocates nothing here.</summary>
    public abstract double Evaluate(Sample sample);

    /// <summary>Why the observed sample has no statistic.</summary>
    public virtual HetTestException Explain(Sample sample) => new(ErrorId.UndefinedStatistic,
        "The statistic is undefined, because the residuals that it compares do not vary in size. Use another method, such as BreuschPagan.");

    public double UpperTail(double statistic) => DenominatorDegreesOfFreedom is { } denominator
        ? Tails.F(statistic, DegreesOfFreedom!.Value, denominator)
        : Tails.ChiSquared(statistic, DegreesOfFreedom!.Value);

    /// <summary>Only F tests reject in the lower tail.</summary>
    public double LowerTail(double statistic) => Tail == Tail.Upper ? 1 : Tails.F(1 / statistic, DenominatorDegreesOfFreedom!.Value, DegreesOfFreedom!.Value);
}
