using MathNet.Numerics.Interpolation;

namespace HetTest.Core.Numerics;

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
