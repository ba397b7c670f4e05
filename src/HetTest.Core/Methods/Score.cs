using System.Runtime.CompilerServices;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;
using HetTest.Core.Sampling;

namespace HetTest.Core.Methods;

/// <summary>
/// The score tests, χ² on p. With u = e²/(e′e/n), G = hat(centred Z) and h the leverages:
///
///     S  = u′Gu / 2                 Breusch and Pagan (1979)
///     S* = u′Gu / mean((u − 1)²)    Koenker (1981)
///     either, plus h′Gu             Simonoff and Tsai (1994)
/// </summary>
internal sealed class Score : PreparedTest
{
    private readonly double[][] z;
    private readonly double[] leverageCoordinates;
    private readonly bool isStudentized;

    public Score(Design design, bool isStudentized, bool isModified)
    {
        (z, this.isStudentized) = (design.Z, isStudentized);
        leverageCoordinates = Array.ConvertAll(z, column => isModified ? Vectors.Dot(column, design.Leverage) : 0);
        Null = new ChiSquaredDistribution(z.Length);
    }

    /// <summary>Centres the scaled squares, and returns their variance; NaN if all residuals are the same size.</summary>
    [MethodImpl(Simd.Hot)]
    public static double Centre(Span<double> squares, Sample sample)
    {
        double mean = Vectors.Sum(squares) / squares.Length;
        for (int i = 0; i < squares.Length; i++) squares[i] -= mean;
        double variance = Vectors.Dot(squares, squares) / squares.Length, resolution = 4 * sample.Resolution;
        return variance > resolution * resolution * squares.Length / sample.SumOfSquares ? variance : double.NaN;
    }

    [MethodImpl(Simd.Hot)]
    public override double Evaluate(Sample sample)
    {
        double[] u = sample.ScaledSquares();
        double variance = isStudentized ? Centre(u, sample) : 2, statistic = 0;
        for (int a = 0; a < z.Length; a++)
        {
            double coordinate = Vectors.Dot(u, z[a]);
            statistic += coordinate * (coordinate / variance + leverageCoordinates[a]);
        }
        return statistic;
    }
}
