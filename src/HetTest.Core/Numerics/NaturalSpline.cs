using System.Runtime.CompilerServices;
using MathNet.Numerics.Interpolation;
using MathNet.Numerics.LinearAlgebra;

namespace HetTest.Core.Numerics;

/// <summary>
/// Natural cubic splines: cubic between their knots, and straight beyond the first and the last. The knots must rise.
/// Such a spline is known from its heights at the knots, and so is each column of a basis.
/// </summary>
internal static class NaturalSpline
{
    /// <summary>The df + 1 evenly spaced quantiles of the distinct values; none if those are too few.</summary>
    public static double[] Knots(double[] values, int df)
    {
        double[] distinct = Sorting.Distinct(values);
        if (distinct.Length <= df) return [];
        double[] inner = [.. Enumerable.Range(1, df - 1).Select(j => Sorting.Quantile(distinct, (double)j / df))];
        return [distinct[0], .. inner, distinct[^1]];
    }

    /// <summary>The <see cref="CardinalBasis"/> at many values.</summary>
    public static double[][] Columns(double[] values, double[] knots) =>
        Array.ConvertAll(CardinalBasis(knots), curve => curve.Apply([.. values]));

    /// <summary>For each knot but the first, the spline that is 1 there and 0 at the others.</summary>
    public static Curve[] CardinalBasis(double[] knots)
    {
        Curve Peak(int place) => new(knots, [.. knots.Select((_, j) => j == place ? 1.0 : 0)]);
        return [.. Enumerable.Range(1, knots.Length - 1).Select(Peak)];
    }

    /// <summary>
    /// The basis of R's ns: the B-splines but the first, turned by two Householder reflections so that all but two
    /// have no curvature at either end.
    /// </summary>
    public static Curve[] ReflectedBasis(double[] knots)
    {
        double[] padded = [knots[0], knots[0], knots[0], .. knots, knots[^1], knots[^1], knots[^1]];
        int count = knots.Length + 1;

        // A row for each B-spline: its curvatures at the two ends, and then its height at each knot.
        double Cell(int row, int column) => column < 2
            ? BSpline(padded, row + 1, degree: 3, column == 0 ? knots[0] : knots[^1], derivative: 2)
            : BSpline(padded, row + 1, degree: 3, knots[column - 2], derivative: 0);
        Matrix<double> table = Matrix<double>.Build.Dense(count, knots.Length + 2, Cell);
        for (int end = 0; end < 2; end++)
        {
            Vector<double> normal = table.Column(end);
            normal.ClearSubVector(0, 1);
            if (end == 0) normal[0] = table[0, 0];
            normal /= normal[end] < 0 ? -normal.L2Norm() : normal.L2Norm();
            normal[end] += 1;
            table -= normal.OuterProduct(normal * table) / normal[end];
        }
        return [.. table.ToRowArrays().Skip(2).Select(row => new Curve(knots, [.. row.Skip(2)]))];
    }

    /// <summary>By the recursion of Cox and de Boor. The last knot belongs to the stretch before it.</summary>
    private static double BSpline(double[] knots, int first, int degree, double x, int derivative)
    {
        double start = knots[first];
        double end = knots[first + degree + 1];
        if (degree == 0) return start <= x && (x < end || (x == knots[^1] && start < x && x == end)) ? 1 : 0;

        double Part(int from, double distance)
        {
            double width = knots[from + degree] - knots[from];
            return width == 0 ? 0 : distance / width * BSpline(knots, from, degree - 1, x, Math.Max(0, derivative - 1));
        }

        if (derivative > 0) return Part(first, degree) - Part(first + 1, degree);
        return Part(first, x - start) + Part(first + 1, end - x);
    }

    /// <summary>The spline through some heights.</summary>
    internal sealed class Curve
    {
        private readonly double[] knots;

        // One before the first knot, and one from each knot on.
        private readonly Piece[] pieces;

        public Curve(double[] knots, double[] heights)
        {
            this.knots = knots;
            double span = knots[^1] - knots[0];
            double[] places = Array.ConvertAll(knots, knot => (knot - knots[0]) / span);
            CubicSpline spline = CubicSpline.InterpolateNaturalSorted(places, heights);
            double[] slopes = Array.ConvertAll(places, spline.Differentiate);

            Piece Line(int j) => new(knots[j], 1 / span, heights[j], slopes[j], 0, 0);
            Piece Cubic(int j)
            {
                double rise = heights[j + 1] - heights[j];
                double left = slopes[j] * (places[j + 1] - places[j]);
                double right = slopes[j + 1] * (places[j + 1] - places[j]);
                double scale = 1 / (knots[j + 1] - knots[j]);
                return new(knots[j], scale, heights[j], left, 3 * rise - 2 * left - right, left + right - 2 * rise);
            }

            pieces = [Line(0), .. Enumerable.Range(0, knots.Length - 1).Select(Cubic), Line(knots.Length - 1)];
        }

        /// <summary>Replaces each value by the height there.</summary>
        [MethodImpl(Simd.Hot)]
        public double[] Apply(double[] values)
        {
            for (int i = 0; i < values.Length; i++)
            {
                // Counting has no branch to mispredict, as a bisection has.
                double x = values[i];
                int passed = 0;
                foreach (double knot in knots) passed += x >= knot ? 1 : 0;
                ref readonly Piece piece = ref pieces[passed];
                double t = (x - piece.Start) * piece.Scale;
                values[i] = piece.Height + t * (piece.Linear + t * (piece.Square + t * piece.Cube));
            }
            return values;
        }
    }

    /// <summary>A polynomial in (x − Start) Scale.</summary>
    private readonly record struct Piece(
        double Start,
        double Scale,
        double Height,
        double Linear,
        double Square,
        double Cube);
}
