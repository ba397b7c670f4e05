using System.Runtime.CompilerServices;
using HetTest.Core.Numerics;

namespace HetTest.Core.Fitting;

/// <summary>
/// Moves residuals towards those of a weighted regression on orthonormal columns, by conjugate gradients. A fit that
/// reweights needs no exact solution at each turn, and this one costs n k where a decomposition costs n k².
/// </summary>
internal static class WeightedStep
{
    // Of the squared gradient: what may be left of it.
    private const double Leftover = 1e-3;
    private const int MostSteps = 30;

    /// <summary>Updates the residuals, and returns the sum of squares of their change.</summary>
    [MethodImpl(Simd.Hot)]
    public static double Apply(double[][] x, ReadOnlySpan<double> weights, Span<double> residuals)
    {
        using RowBuffer changeBuffer = new(residuals.Length);
        using RowBuffer productBuffer = new(residuals.Length);
        Span<double> change = changeBuffer.Values;
        Span<double> product = productBuffer.Values;
        Span<double> gradient = stackalloc double[x.Length];
        Span<double> direction = stackalloc double[x.Length];
        Span<double> moved = stackalloc double[x.Length];

        double steepness = FindGradient(x, weights, residuals, product, gradient);
        double enough = Leftover * steepness;
        gradient.CopyTo(direction);
        for (int step = 0; step < MostSteps && steepness > enough; step++)
        {
            change.Clear();
            ColumnPairs.AddCombination(change, 1, direction, x);
            Vectors.Multiply(product, weights, change);
            double curvature = Vectors.Dot(product, change);
            if (!(curvature > 0)) break;

            double length = steepness / curvature;
            Vectors.AddScaled(residuals, -length, change);
            Vectors.AddScaled(moved, length, direction);

            double before = steepness;
            steepness = FindGradient(x, weights, residuals, product, gradient);
            Vectors.Scale(direction, steepness / before);
            Vectors.AddScaled(direction, 1, gradient);
        }
        return Vectors.Dot(moved, moved);
    }

    /// <summary>X′We, and its squared length.</summary>
    [MethodImpl(Simd.Hot)]
    private static double FindGradient(
        double[][] x,
        ReadOnlySpan<double> weights,
        ReadOnlySpan<double> residuals,
        Span<double> product,
        Span<double> gradient)
    {
        Vectors.Multiply(product, weights, residuals);
        ColumnPairs.DotEach(product, x, gradient);
        return Vectors.Dot(gradient, gradient);
    }
}
