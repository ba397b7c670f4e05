using System.Runtime.CompilerServices;
using HetTest.Core.Numerics;

namespace HetTest.Core.Fitting;

/// <summary>
/// A least-squares cubic B-spline with knots at quantiles. Only four basis functions live on a segment, so the normal
/// equations are banded and nothing is stored per row. On a segment, with s running from 0 to 1 and u = 1 − s, a cubic
/// is held as its coefficients of u³, u²s, us² and s³: all positive for a basis function, so no sum cancels.
/// </summary>
internal sealed class VarianceSpline(int wantedSegments)
{
    private const int Order = 4;

    private readonly double[] knots = new double[wantedSegments + 1];
    private readonly int[] starts = new int[wantedSegments + 1];
    private readonly double[] basis = new double[wantedSegments * Order * Order];

    // Row i of L D L′ holds 1 / D, then its three entries to the left of the diagonal.
    private readonly double[] band = new double[(wantedSegments + 3) * Order];
    private readonly double[] coefficients = new double[wantedSegments + 3];
    private readonly double[] cubics = new double[wantedSegments * Order];

    /// <summary>Fewer than wanted where quantiles coincide; 0 if the points cannot determine the spline.</summary>
    public int Segments { get; private set; }

    public double Knot(int index) => knots[index];

    /// <summary>The first point of a segment; for <see cref="Segments"/>, the number of points.</summary>
    public int Start(int segment) => starts[segment];

    [MethodImpl(Simd.Inline)]
    public double Value(int segment, double x)
    {
        double s = (x - knots[segment]) / (knots[segment + 1] - knots[segment]), u = 1 - s;
        int at = segment * Order;
        return u * u * (cubics[at] * u + cubics[at + 1] * s) + s * s * (cubics[at + 2] * u + cubics[at + 3] * s);
    }

    /// <summary>Places the knots among sorted points that run from 0 to 1, and factors the normal equations.</summary>
    [MethodImpl(Simd.Hot)]
    public void Prepare(double[] x)
    {
        const double Tie = 1e-9;
        int count = 0;
        for (int j = 1; j < wantedSegments; j++)
        {
            double knot = Sorting.Quantile(x, (double)j / wantedSegments);
            if (knot > knots[count] + Tie && knot < 1 - Tie) (knots[++count], starts[count]) = (knot, Sorting.CountBelow(x, knot));
        }
        (knots[++count], starts[count], Segments) = (1, x.Length, count);

        band.AsSpan().Clear();
        Span<double> moments = stackalloc double[2 * Order - 1];
        for (int segment = 0; segment < count; segment++)
        {
            Span<double> local = FindBasis(segment);
            SumPowers(x, segment, moments);
            for (int a = 0; a < Order; a++)
            {
                for (int q = 0; q < Order; q++)
                {
                    double product = 0;
                    for (int r = 0; r < Order; r++) product += local[a * Order + r] * moments[q + r];
                    for (int b = 0; b <= a; b++) band[(segment + a) * Order + a - b] += product * local[b * Order + q];
                }
            }
        }
        if (!TryFactor()) Segments = 0;
    }

    /// <summary>Fits the squared residuals at the prepared points, and returns Σ squares / max(fit, floor).</summary>
    [MethodImpl(Simd.Hot)]
    public double Fit(double[] x, double[] squares, double floor)
    {
        coefficients.AsSpan().Clear();
        for (int segment = 0; segment < Segments; segment++)
        {
            double left = knots[segment], scale = 1 / (knots[segment + 1] - left), m0 = 0, m1 = 0, m2 = 0, m3 = 0;
            for (int i = starts[segment], end = starts[segment + 1]; i < end; i++)
            {
                double s = (x[i] - left) * scale, u = 1 - s, low = squares[i] * u * u, high = squares[i] * s * s;
                (m0, m1, m2, m3) = (m0 + low * u, m1 + low * s, m2 + high * u, m3 + high * s);
            }
            for (int a = 0, at = segment * Order * Order; a < Order; a++, at += Order)
            {
                coefficients[segment + a] += basis[at] * m0 + basis[at + 1] * m1 + basis[at + 2] * m2 + basis[at + 3] * m3;
            }
        }
        Solve();

        double sum = 0;
        for (int segment = 0; segment < Segments; segment++)
        {
            double c0 = 0, c1 = 0, c2 = 0, c3 = 0, left = knots[segment], scale = 1 / (knots[segment + 1] - left);
            for (int a = 0, at = segment * Order * Order; a < Order; a++, at += Order)
            {
                double c = coefficients[segment + a];
                (c0, c1, c2, c3) = (c0 + c * basis[at], c1 + c * basis[at + 1], c2 + c * basis[at + 2], c3 + c * basis[at + 3]);
            }
            (cubics[segment * Order], cubics[segment * Order + 1], cubics[segment * Order + 2], cubics[segment * Order + 3]) = (c0, c1, c2, c3);
            for (int i = starts[segment], end = starts[segment + 1]; i < end; i++)
            {
                double s = (x[i] - left) * scale, u = 1 - s, value = u * u * (c0 * u + c1 * s) + s * s * (c2 * u + c3 * s);
                sum += squares[i] / (value > floor ? value : floor);
            }
        }
        return sum;
    }

    /// <summary>The recursion of Cox and de Boor, on polynomials instead of values.</summary>
    [MethodImpl(Simd.Hot)]
    private Span<double> FindBasis(int segment)
    {
        Span<double> local = basis.AsSpan(segment * Order * Order, Order * Order);
        local.Clear();
        local[0] = 1;
        double from = knots[segment], to = knots[segment + 1];
        for (int degree = 1; degree < Order; degree++)
        {
            for (int a = degree - 1; a >= 0; a--)
            {
                double low = knots[Math.Max(0, segment + a + 1 - degree)], high = knots[Math.Min(Segments, segment + a + 1)], scale = 1 / (high - low);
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
        double left = knots[segment], scale = 1 / (knots[segment + 1] - left), m0 = 0, m1 = 0, m2 = 0, m3 = 0, m4 = 0, m5 = 0, m6 = 0;
        for (int i = starts[segment], end = starts[segment + 1]; i < end; i++)
        {
            double s = (x[i] - left) * scale, u = 1 - s, a = u * u * u, b = u * u * s, c = u * s * s, d = s * s * s;
            (m0, m1, m2, m3, m4, m5, m6) = (m0 + a * a, m1 + a * b, m2 + b * b, m3 + b * c, m4 + c * c, m5 + c * d, m6 + d * d);
        }
        (moments[0], moments[1], moments[2], moments[3], moments[4], moments[5], moments[6]) = (m0, m1, m2, m3, m4, m5, m6);
    }

    [MethodImpl(Simd.Hot)]
    private bool TryFactor()
    {
        for (int i = 0; i < Segments + 3; i++)
        {
            int reach = Math.Min(i, Order - 1), row = i * Order;
            for (int d = reach - 1; d > 0; d--)
            {
                for (int far = reach; far > d; far--) band[row + d] -= band[row + far] * band[(i - d) * Order + far - d];
            }
            double pivot = band[row];
            for (int d = 1; d <= reach; d++)
            {
                double factor = band[row + d] * band[(i - d) * Order];
                pivot -= factor * band[row + d];
                band[row + d] = factor;
            }
            if (!(pivot > 1e-9 * band[row] && pivot > 1e-40)) return false;
            band[row] = 1 / pivot;
        }
        return true;
    }

    [MethodImpl(Simd.Hot)]
    private void Solve()
    {
        int size = Segments + 3;
        for (int i = 1; i < size; i++)
        {
            for (int d = Math.Min(i, Order - 1); d > 0; d--) coefficients[i] -= band[i * Order + d] * coefficients[i - d];
        }
        for (int i = size - 1; i >= 0; i--)
        {
            double value = coefficients[i] * band[i * Order];
            for (int d = Math.Min(size - 1 - i, Order - 1); d > 0; d--) value -= band[(i + d) * Order + d] * coefficients[i + d];
            coefficients[i] = value;
        }
    }
}
