using System.Runtime.CompilerServices;
using HetTest.Core.Numerics;
using HetTest.Core.Sampling;

namespace HetTest.Core.Methods;

/// <summary>Which values of a statistic speak against the null hypothesis.</summary>
internal enum Tail
{
    Upper,
    Lower,
    Both,
}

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

/// <summary>The squared residuals u = e²/(e′e/n), from which most tests start.</summary>
internal static class Squares
{
    /// <summary>Fills the buffer with u, whose mean is 1.</summary>
    [MethodImpl(Simd.Hot)]
    public static Span<double> Scaled(Sample sample, RowBuffer buffer)
    {
        Span<double> u = buffer.Values;
        Vectors.Multiply(u, sample.Residuals, sample.Residuals);
        Vectors.Scale(u, u.Length / sample.SumOfSquares);
        return u;
    }

    /// <summary>As <see cref="Scaled"/>, with the rows in the given order.</summary>
    [MethodImpl(Simd.Hot)]
    public static Span<double> Ordered(Sample sample, int[] rows, RowBuffer buffer)
    {
        Span<double> u = sample.GatherResiduals(rows, buffer);
        Vectors.Multiply(u, u, u);
        Vectors.Scale(u, u.Length / sample.SumOfSquares);
        return u;
    }

    /// <summary>Centres u, and returns its variance; NaN if all residuals are the same size.</summary>
    [MethodImpl(Simd.Hot)]
    public static double Centre(Span<double> u, Sample sample)
    {
        int n = u.Length;
        double mean = Vectors.Sum(u) / n;
        for (int i = 0; i < n; i++) u[i] -= mean;
        double variance = Vectors.Dot(u, u) / n;

        // Squaring magnifies the rounding of a residual; n/e′e puts it in the units of u.
        double rounding = 4 * sample.Resolution;
        return variance > rounding * rounding * n / sample.SumOfSquares ? variance : double.NaN;
    }
}
