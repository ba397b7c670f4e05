using HetTest.Core.Numerics;
using HetTest.Core.Sampling;

namespace HetTest.Core.Methods;

/// <summary>A test on the observed response, as its result shows it.</summary>
/// <param name="Null">The distribution whose degrees of freedom are shown.</param>
internal sealed record Reading(double Statistic, Distribution? Null, IReadOnlyList<Notice> Notes)
{
    /// <summary>Notes that are warnings too.</summary>
    public IReadOnlyList<Notice> Warnings { get; init; } = [];
}

/// <summary>
/// A test, prepared once for a design and then evaluated on any number of samples, from any thread. So the observed
/// statistic, simulated p-values and power studies are all one code path.
/// </summary>
internal abstract class PreparedTest
{
    /// <summary>The statistic's distribution under the null hypothesis; null when only simulation gives it.</summary>
    public Distribution? Null { get; protected init; }

    public Tail Tail { get; protected init; }

    public double? BartlettFactor { get; protected init; }

    /// <summary>What the user should know about this test on this design.</summary>
    protected IReadOnlyList<Notice> Notes { get; init; } = [];

    /// <summary>The statistic, or NaN if this sample has none. It runs per replicate, so should not allocate.</summary>
    public abstract double Evaluate(Sample sample);

    /// <summary>What to show for the observed sample, which gave this statistic.</summary>
    public virtual Reading Describe(Sample observed, double statistic) => new(statistic, Null, Notes);

    /// <summary>Why the observed sample has no statistic.</summary>
    public virtual HetTestException Explain(Sample sample) => new(
        ErrorId.UndefinedStatistic,
        "The statistic is undefined, because the residuals that it compares do not vary in size. " +
        "Use another method, such as BreuschPagan.");
}
