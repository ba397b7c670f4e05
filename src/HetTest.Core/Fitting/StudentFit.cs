using System.Runtime.CompilerServices;
using HetTest.Core.Numerics;

namespace HetTest.Core.Fitting;

/// <summary>
/// A regression with errors from Student's t on ν = 5, which no single row can pull far. It is the fixed point of
///
///     w = (ν + 1) / (ν + e²/s²)        β by least squares with weights w        s² = Σ w e² / (n − k)
/// </summary>
/// <param name="Residuals">In the units of those that the fit started from.</param>
internal sealed record StudentFit(double[] Residuals, double Scale)
{
    public const double Nu = 5;

    /// <summary>The scale that the fit finds in normal errors with standard deviation 1.</summary>
    public const double ScaleOfNormal = 0.857;

    /// <summary>For a statistic that is reported. A tolerance is the last change, as a share of the scale.</summary>
    public const double Exact = 1e-9;

    /// <summary>Far inside any sampling error.</summary>
    public const double Rough = 1e-4;

    // Enough for a search.
    private const double Searching = 0.01;

    /// <summary>Of n − k: the least that the divisor of s² may be, on the way to the fixed point.</summary>
    public const double LeastDivisorShare = 0.75;

    // A scale that still shrinks by this share when the turns run out is on its way to zero.
    private const double Collapsing = 1e-3;

    // After a collapse most residuals are next to nothing. So is any within this multiple of their median.
    private const double OnPlaneMultiple = 100;

    /// <summary>A fit for a search, from the residuals of any other fit that these columns can give.</summary>
    public static StudentFit Refit(double[][] x, double[] residuals, double resolution, Basis? origin = null)
    {
        double[] start = [.. residuals];
        ColumnPairs.Residualize(start, x);
        return Of(x, start, resolution, origin, Searching);
    }

    /// <summary>
    /// A fit of any residuals. Where the scale collapses, it is taken from the rows that are off the plane.
    /// </summary>
    public static StudentFit Of(
        double[][] x, ReadOnlySpan<double> start, double resolution, Basis? origin = null, double tolerance = Rough)
    {
        double[] residuals = start.ToArray();
        double scale = Solve(x, residuals, resolution, tolerance, origin);
        if (!double.IsNaN(scale)) return new(residuals, scale);

        scale = Math.Max(resolution, TypicalMiss(residuals, resolution));
        double[] weights = new double[residuals.Length];
        BlockStep? blockStep = BlockStep.For(x, origin);
        for (int turn = 0; turn < MostTurns(Rough); turn++)
        {
            Weigh(residuals, scale, weights);
            if (Reweigh(x, blockStep, weights, residuals) < Rough * scale) break;
        }
        return new(residuals, scale);
    }

    /// <summary>
    /// Turns least-squares residuals into this fit's, and returns s. That is NaN if it collapses to zero, as it does
    /// when about five rows in six lie exactly on one plane.
    /// </summary>
    /// <param name="x">Orthonormal columns.</param>
    /// <param name="resolution">The size below which a residual is only rounding.</param>
    /// <param name="origin">If x starts with this basis, a large category in it costs next to nothing.</param>
    [MethodImpl(Simd.Hot)]
    public static double Solve(
        double[][] x,
        Span<double> residuals,
        double resolution,
        double tolerance,
        Basis? origin = null)
    {
        int n = residuals.Length;
        int k = x.Length;
        BlockStep? blockStep = BlockStep.For(x, origin);
        using RowBuffer weights = new(n);
        double scale = Math.Sqrt(Vectors.Dot(residuals, residuals) / (n - k));
        double growth = 0;
        for (int turn = MostTurns(tolerance); turn > 0 && scale > resolution; turn--)
        {
            Weigh(residuals, scale, weights.Values);
            double moved = Reweigh(x, blockStep, weights.Values, residuals);

            // At the fixed point this divisor is n − k; on the way there it saves half the turns.
            double divisor = Math.Max(Vectors.Sum(weights.Values) - k * (Nu + 1) / Nu, LeastDivisorShare * (n - k));
            double next = Math.Sqrt(WeightedSquares(residuals, weights.Values) / divisor);
            growth = next / scale - 1;
            scale = next;
            if (Math.Abs(growth) < tolerance && moved < tolerance * scale) return scale;
        }
        bool isStillShrinking = growth < -Collapsing;
        return scale > resolution && !isStillShrinking ? scale : double.NaN;
    }

    /// <summary>The row whose residual is at least so many times as large as any other, if there is one.</summary>
    public int? LoneRow(double ratio)
    {
        double bound = Vectors.MaxAbs(Residuals) / ratio;
        int first = Array.FindIndex(Residuals, e => Math.Abs(e) > bound);
        int last = Array.FindLastIndex(Residuals, e => Math.Abs(e) > bound);
        return first >= 0 && first == last ? first : null;
    }

    /// <summary>u / (ν + u²) for u = e/s: like the residuals where they are small, and never large.</summary>
    [MethodImpl(Simd.Hot)]
    public double[] Bounded()
    {
        double[] bounded = new double[Residuals.Length];
        for (int i = 0; i < bounded.Length; i++)
        {
            double u = Residuals[i] / Scale;
            bounded[i] = u / (Nu + u * u);
        }
        return bounded;
    }

    /// <summary>Enough if each turn takes a tenth from the change.</summary>
    private static int MostTurns(double tolerance) => (int)(-10 * Math.Log(tolerance));

    /// <summary>The median size of the residuals that are not next to nothing.</summary>
    private static double TypicalMiss(double[] residuals, double resolution)
    {
        double[] sizes = Array.ConvertAll(residuals, Math.Abs);
        Array.Sort(sizes);
        double nothing = Math.Max(resolution, OnPlaneMultiple * Sorting.Quantile(sizes, 0.5));
        int onPlane = Math.Min(Sorting.CountBelow(sizes, nothing), sizes.Length - 1);
        return sizes[(onPlane + sizes.Length - 1) / 2];
    }

    [MethodImpl(Simd.Inline)]
    private static void Weigh(ReadOnlySpan<double> residuals, double scale, Span<double> weights) =>
        Vectors.DivideBySquares(weights, (Nu + 1) * scale * scale, Nu * scale * scale, residuals);

    /// <summary>Moves the residuals to a weighted regression's, and returns the root mean square change.</summary>
    [MethodImpl(Simd.Inline)]
    private static double Reweigh(double[][] x, BlockStep? blockStep, Span<double> weights, Span<double> residuals)
    {
        double squaredChange = blockStep?.Apply(weights, residuals) ?? WeightedStep.Apply(x, weights, residuals);
        return Math.Sqrt(squaredChange / residuals.Length);
    }

    [MethodImpl(Simd.Hot)]
    private static double WeightedSquares(ReadOnlySpan<double> residuals, Span<double> weights)
    {
        Vectors.Multiply(weights, weights, residuals);
        return Vectors.Dot(weights, residuals);
    }
}
