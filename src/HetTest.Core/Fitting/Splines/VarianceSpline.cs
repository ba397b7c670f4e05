using System.Runtime.CompilerServices;
using HetTest.Core.Numerics;

namespace HetTest.Core.Fitting.Splines;

/// <summary>
/// A least-squares cubic B-spline with knots at quantiles. Only four basis functions live on a segment, so the normal
/// equations are banded and nothing is stored per row.
/// </summary>
internal sealed class VarianceSpline(int wantedSegments)
{
    private const int Order = Cubic.Order;
    private const double ClosestKnots = 1e-9;

    private readonly double[] knots = new double[wantedSegments + 1];
    private readonly int[] starts = new int[wantedSegments + 1];

    // For each segment, its four basis functions, each as the four numbers of a Cubic.
    private readonly double[] basis = new double[wantedSegments * Order * Order];
    private readonly BandedSystem system = new(wantedSegments + Order - 1);
    private readonly double[] coefficients = new double[wantedSegments + Order - 1];
    private readonly Cubic[] fitted = new Cubic[wantedSegments];

    /// <summary>Fewer than wanted where quantiles coincide; 0 if the points cannot determine the spline.</summary>
    public int Segments { get; private set; }

    public double Knot(int index) => knots[index];

    /// <summary>The first point of a segment; for <see cref="Segments"/>, the number of points.</summary>
    public int Start(int segment) => starts[segment];

    [MethodImpl(Simd.Inline)]
    public double Value(int segment, double x) => fitted[segment].At((x - knots[segment]) / Length(segment));

    /// <summary>Places the knots among sorted points that run from 0 to 1, and factors the normal equations.</summary>
    [MethodImpl(Simd.Hot)]
    public void Prepare(double[] x)
    {
        PlaceKnots(x);
        system.Clear(Segments + Order - 1);
        Span<double> moments = stackalloc double[2 * Order - 1];
        for (int segment = 0; segment < Segments; segment++)
        {
            Span<double> local = FindBasis(segment);
            SumPowers(x, segment, moments);
            for (int a = 0; a < Order; a++)
            {
                for (int q = 0; q < Order; q++)
                {
                    double product = 0;
                    for (int r = 0; r < Order; r++) product += local[a * Order + r] * moments[q + r];
                    for (int b = 0; b <= a; b++) system.Add(segment + a, segment + b, product * local[b * Order + q]);
                }
            }
        }
        if (!system.TryFactor()) Segments = 0;
    }

    /// <summary>Fits the squared residuals at the prepared points, and returns Σ squares / max(fit, floor).</summary>
    [MethodImpl(Simd.Hot)]
    public double Fit(double[] x, double[] squares, double floor)
    {
        FindCoefficients(x, squares);
        double sum = 0;
        for (int segment = 0; segment < Segments; segment++)
        {
            Cubic cubic = default;
            for (int a = 0; a < Order; a++) cubic += coefficients[segment + a] * BasisFunction(segment, a);
            fitted[segment] = cubic;

            double left = knots[segment];
            double scale = 1 / Length(segment);
            int end = starts[segment + 1];
            for (int i = starts[segment]; i < end; i++)
            {
                double value = cubic.At((x[i] - left) * scale);
                sum += squares[i] / (value > floor ? value : floor);
            }
        }
        return sum;
    }

    [MethodImpl(Simd.Inline)]
    private double Length(int segment) => knots[segment + 1] - knots[segment];

    [MethodImpl(Simd.Inline)]
    private Cubic BasisFunction(int segment, int index) => Cubic.Read(basis, (segment * Order + index) * Order);

    [MethodImpl(Simd.Hot)]
    private void PlaceKnots(double[] x)
    {
        int last = 0;
        for (int j = 1; j < wantedSegments; j++)
        {
            double knot = Sorting.Quantile(x, (double)j / wantedSegments);
            bool standsApart = knot > knots[last] + ClosestKnots && knot < 1 - ClosestKnots;
            if (!standsApart) continue;
            last++;
            knots[last] = knot;
            starts[last] = Sorting.CountBelow(x, knot);
        }
        Segments = last + 1;
        knots[Segments] = 1;
        starts[Segments] = x.Length;
    }

    [MethodImpl(Simd.Kernel)]
    private void FindCoefficients(double[] x, double[] squares)
    {
        coefficients.AsSpan().Clear();
        for (int segment = 0; segment < Segments; segment++)
        {
            double left = knots[segment];
            double scale = 1 / Length(segment);
            int end = starts[segment + 1];
            Cubic powers = default;
            for (int i = starts[segment]; i < end; i++) powers += Cubic.Powers((x[i] - left) * scale, squares[i]);
            for (int a = 0; a < Order; a++) coefficients[segment + a] += BasisFunction(segment, a).SumOver(powers);
        }
        system.Solve(coefficients);
    }

    /// <summary>The recursion of Cox and de Boor, on polynomials instead of values.</summary>
    [MethodImpl(Simd.Hot)]
    private Span<double> FindBasis(int segment)
    {
        Span<double> local = basis.AsSpan(segment * Order * Order, Order * Order);
        local.Clear();
        local[0] = 1;
        double from = knots[segment];
        double to = knots[segment + 1];
        for (int degree = 1; degree < Order; degree++)
        {
            for (int a = degree - 1; a >= 0; a--)
            {
                double low = knots[Math.Max(0, segment + a + 1 - degree)];
                double high = knots[Math.Min(Segments, segment + a + 1)];
                double scale = 1 / (high - low);
                for (int q = degree - 1; q >= 0; q--)
                {
                    double part = local[a * Order + q] * scale;
                    local[(a + 1) * Order + q] += part * (from - low);
                    local[(a + 1) * Order + q + 1] += part * (to - low);
                    local[a * Order + q + 1] += part * (high - to);
                    local[a * Order + q] = part * (high - from);
                }
            }
        }
        return local;
    }

    /// <summary>Σ u⁶, Σ u⁵s, …, Σ s⁶ over a segment's points.</summary>
    [MethodImpl(Simd.Hot)]
    private void SumPowers(double[] x, int segment, Span<double> moments)
    {
        moments.Clear();
        double left = knots[segment];
        double scale = 1 / Length(segment);
        int end = starts[segment + 1];
        for (int i = starts[segment]; i < end; i++)
        {
            double s = (x[i] - left) * scale;
            double u = 1 - s;
            double uuu = u * u * u;
            double uus = u * u * s;
            double uss = u * s * s;
            double sss = s * s * s;
            moments[0] += uuu * uuu;
            moments[1] += uuu * uus;
            moments[2] += uus * uus;
            moments[3] += uus * uss;
            moments[4] += uss * uss;
            moments[5] += uss * sss;
            moments[6] += sss * sss;
        }
    }
}

/// <summary>
/// A cubic on one segment, along which s runs from 0 to 1 and u = 1 − s, as its coefficients of u³, u²s, us² and s³.
/// They are all positive for a B-spline, so no sum cancels.
/// </summary>
[method: MethodImpl(Simd.Inline)]
internal readonly struct Cubic(double uuu, double uus, double uss, double sss)
{
    public const int Order = 4;

    private readonly double uuu = uuu;
    private readonly double uus = uus;
    private readonly double uss = uss;
    private readonly double sss = sss;

    [MethodImpl(Simd.Inline)]
    public static Cubic operator +(Cubic a, Cubic b) => new(a.uuu + b.uuu, a.uus + b.uus, a.uss + b.uss, a.sss + b.sss);

    [MethodImpl(Simd.Inline)]
    public static Cubic operator *(double factor, Cubic a) =>
        new(factor * a.uuu, factor * a.uus, factor * a.uss, factor * a.sss);

    /// <summary>The four powers at one point, times a weight.</summary>
    [MethodImpl(Simd.Inline)]
    public static Cubic Powers(double s, double weight)
    {
        double u = 1 - s;
        double low = weight * u * u;
        double high = weight * s * s;
        return new(low * u, low * s, high * u, high * s);
    }

    /// <summary>From four numbers in a row.</summary>
    [MethodImpl(Simd.Inline)]
    public static Cubic Read(ReadOnlySpan<double> values, int start) =>
        new(values[start], values[start + 1], values[start + 2], values[start + 3]);

    [MethodImpl(Simd.Inline)]
    public double At(double s)
    {
        double u = 1 - s;
        return u * u * (uuu * u + uus * s) + s * s * (uss * u + sss * s);
    }

    /// <summary>The weighted sum of this cubic over points, given the sum of their <see cref="Powers"/>.</summary>
    [MethodImpl(Simd.Inline)]
    public double SumOver(Cubic powers) => uuu * powers.uuu + uus * powers.uus + uss * powers.uss + sss * powers.sss;
}
