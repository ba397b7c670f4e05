using System.Runtime.CompilerServices;
using HetTest.Core.Numerics;

namespace HetTest.Core.Search.Curves;

/// <summary>The bases in which one term of the model can enter a <see cref="Curve"/>.</summary>
/// <param name="columns">One number, or the indicators of a category.</param>
internal sealed class Shapes(Regressor[] columns)
{
    private const int MostSegments = 128;
    private const int FewestRowsInSegment = 2;
    private const int Cubic = 3;

    // A regressor is skewed when it reaches this many times as far to one side of its median as to the other.
    private const double Skewed = 3;

    public Regressor X => columns[0];

    public int Width => columns.Length;

    public bool CanCurve => !X.Column.IsIndicator && X.DistinctCount > 2;

    public Factor[][] Line { get; } = [Array.ConvertAll(columns, x => new Factor(x, Power: 1))];

    public Factor[][] Plain => field ??= CanCurve ? Spline(X) : Line;

    /// <summary>A spline that shows at least a trace of any curve.</summary>
    public Factor[][] Screen =>
        CanCurve && NearEnd != 0 && Math.Abs(FarEnd) > Skewed * Math.Abs(NearEnd) ? Splines[^1] : Plain;

    /// <summary>On the regressor's own scale, and on logarithmic ones, which suit a curve that levels off.</summary>
    public Factor[][][] Splines => field ??=
        [Plain, .. new[] { FarEnd, NearEnd }.Where(end => end != 0).Select(X.LogarithmFrom).Select(Spline)];

    private double NearEnd => -X.Quantile(0) <= X.Quantile(1) ? X.Quantile(0) : X.Quantile(1);

    private double FarEnd => -X.Quantile(0) <= X.Quantile(1) ? X.Quantile(1) : X.Quantile(0);

    /// <summary>
    /// The step and the hinge whose knots explain most of the scores beside the mean so far. As in Friedman's MARS,
    /// running sums give every knot's share in one pass.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public (Factor Step, Factor Hinge) BestKnots(CurveTrial trial, double[] rootWeights)
    {
        double[] x = X.Values;
        double[][] basis = trial.Current.Basis;
        (double Share, double Knot) step = (-1, 0), hinge = (-1, 0);
        foreach (int side in (int[])[-1, 1])
        {
            // Over the rows from this end to the knot: Σ w xʲ, Σ √w xʲ score, and Σ √w xʲ times each column.
            double w0 = 0, w1 = 0, w2 = 0, s0 = 0, s1 = 0;
            double[] c0 = new double[basis.Length];
            double[] c1 = new double[basis.Length];
            for (int place = side < 0 ? 0 : x.Length - 1; side * x[X.Order[place]] > 0; place -= side)
            {
                int row = X.Order[place];
                (double r0, double r1) = (rootWeights[row], rootWeights[row] * x[row]);
                (w0, w1, w2) = (w0 + r0 * r0, w1 + r0 * r1, w2 + r1 * r1);
                (s0, s1) = (s0 + r0 * trial.Scores[row], s1 + r1 * trial.Scores[row]);
                for (int j = 0; j < basis.Length; j++)
                {
                    c0[j] += r0 * basis[j][row];
                    c1[j] += r1 * basis[j][row];
                }
                double next = x[X.Order[place - side]];
                if (Math.Abs(next - x[row]) <= Regressor.Tie) continue;

                double t = (x[row] + next) / 2;
                double shared = Vectors.Dot(c0, c0);
                double ofStep = Explained(s0, w0, shared, w0);
                shared = Vectors.Dot(c1, c1) - 2 * t * Vectors.Dot(c0, c1) + t * t * shared;
                double ofHinge = Explained(s1 - t * s0, w2 - 2 * t * w1 + t * t * w0, shared, w2);
                if (ofStep > step.Share) step = (ofStep, t);
                if (ofHinge > hinge.Share) hinge = (ofHinge, t);
            }
        }
        return (Piece(X, power: 0, step.Knot), Piece(X, power: 1, hinge.Knot));
    }

    /// <summary>By a column with these squares, of which the mean shares some. Rounding is relative to size.</summary>
    [MethodImpl(Simd.Inline)]
    private static double Explained(double score, double squares, double shared, double size) =>
        squares - shared > 1e-11 * size ? score * score / (squares - shared) : 0;

    /// <summary>It points away from the median, which keeps it unlike the plain powers, whatever x's sign.</summary>
    private static Factor Piece(Regressor x, int power, double knot) => new(x, power, knot < 0 ? -1 : 1, knot);

    /// <summary>A cubic spline: the powers, and then pieces that keep halving its segments at quantiles.</summary>
    private static Factor[][] Spline(Regressor x)
    {
        List<Factor[]> degrees = [[new(x, Power: 1)], [new(x, Power: 2)], [new(x, Cubic)]];
        int most = Math.Min(MostSegments, Math.Min(x.DistinctCount, x.Values.Length / FewestRowsInSegment));
        for (int segments = 2; segments <= most; segments *= 2)
        {
            Factor[] pieces = new Factor[segments / 2];
            for (int j = 0; j < pieces.Length; j++) pieces[j] = Piece(x, Cubic, x.Quantile((2.0 * j + 1) / segments));
            degrees.Add(pieces);
        }
        return [.. degrees];
    }
}
