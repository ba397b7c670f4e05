using System.Runtime.CompilerServices;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;
using static HetTest.Core.Fitting.StudentFit;

namespace HetTest.Core.Fitting;

/// <summary>
/// Scores that grow with the size of a <see cref="StudentFit"/>'s residual, but only up to a bound. With h the
/// leverage, u = e / (s √(1 − h)) and d = ν + u²,
///
///     a = (u² − c u) / d        c = Σ (2νu / d²) / Σ ((ν − u²) / d²)
///
/// Under skewed errors, an error in the fitted mean would move the scores; the term in c cancels that.
/// </summary>
internal sealed class SpreadScores
{
    private const double LeastVariance = 1e-14;

    private readonly double[] inflations;

    [MethodImpl(Simd.Hot)]
    public SpreadScores(double[] leverage)
    {
        inflations = new double[leverage.Length];
        List<int> leftOut = [];
        for (int i = 0; i < leverage.Length; i++)
        {
            if (leverage[i] < Design.LeverageOne) inflations[i] = 1 / Math.Sqrt(1 - leverage[i]);
            else leftOut.Add(i);
        }
        LeftOut = leftOut;
    }

    /// <summary>The rows that the mean fits exactly whatever their response, and that so have no score.</summary>
    public IReadOnlyList<int> LeftOut { get; }

    /// <summary>Sets u, which is zero in the rows that are left out.</summary>
    public void Standardize(ReadOnlySpan<double> residuals, double scale, Span<double> u)
    {
        Vectors.Multiply(u, residuals, inflations);
        Vectors.Scale(u, 1 / scale);
    }

    /// <summary>Sets a, less its mean. False if all residuals have the same size.</summary>
    /// <param name="isBinary">For a response of two values, of whose scores the term in c would leave no noise.</param>
    [MethodImpl(Simd.Hot)]
    public bool TryScore(ReadOnlySpan<double> residuals, double scale, Span<double> scores, bool isBinary = false)
    {
        using RowBuffer reciprocalBuffer = new(scores.Length);
        using RowBuffer ratioBuffer = new(scores.Length);
        Span<double> u = scores;
        Span<double> oneOverD = reciprocalBuffer.Values;
        Span<double> uOverD = ratioBuffer.Values;
        Standardize(residuals, scale, u);
        Vectors.DivideBySquares(oneOverD, 1, Nu, u);
        Vectors.Multiply(uOverD, u, oneOverD);

        double skew = 2 * Nu * Vectors.Dot(uOverD, oneOverD);
        double steepness = Nu * Vectors.Dot(oneOverD, oneOverD) - Vectors.Dot(uOverD, uOverD) - LeftOut.Count / Nu;
        Vectors.Multiply(scores, u, uOverD);
        if (!isBinary) Vectors.AddScaled(scores, -skew / steepness, uOverD);

        double mean = Vectors.Sum(scores) / (scores.Length - LeftOut.Count);
        foreach (ref double score in scores) score -= mean;
        for (int i = 0; i < LeftOut.Count; i++) scores[LeftOut[i]] = 0;
        return Vectors.Dot(scores, scores) > LeastVariance * scores.Length;
    }
}
