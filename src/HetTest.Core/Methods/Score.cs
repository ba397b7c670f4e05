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
    private const double NormalVariance = 2;

    private readonly double[][] z;
    private readonly double[] leverageCoordinates;
    private readonly bool isStudentized;

    public Score(Design design, bool isStudentized, bool isModified)
    {
        this.isStudentized = isStudentized;
        z = design.Z;
        leverageCoordinates = Array.ConvertAll(z, column => isModified ? Vectors.Dot(column, design.Leverage) : 0);
        Null = new ChiSquaredDistribution(z.Length);
    }

    [MethodImpl(Simd.Hot)]
    public override double Evaluate(Sample sample)
    {
        using RowBuffer buffer = new(sample.N);
        Span<double> u = Squares.Scaled(sample, buffer);
        double variance = isStudentized ? Squares.Centre(u, sample) : NormalVariance;

        // Z is orthonormal, so a′Gb is the product of the coordinates of a and b.
        double statistic = 0;
        for (int a = 0; a < z.Length; a++)
        {
            double coordinate = Vectors.Dot(u, z[a]);
            statistic += coordinate * (coordinate / variance + leverageCoordinates[a]);
        }
        return statistic;
    }
}
