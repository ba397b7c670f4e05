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
    private readonly double[] inflations;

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
    [MethodImpl(Simd.Hot)]
    public bool TryScore(ReadOnlySpan<double> residuals, double scale, Span<double> scores)
    {
        Standardize(residuals, scale, scores);
        double skew = 0, steepness = -LeftOut.Count / Nu;
        foreach (double u in scores)
        {
            double reciprocal = 1 / (Nu + u * u);
            skew += 2 * Nu * u * reciprocal * reciprocal;
            steepness += (Nu - u * u) * reciprocal * reciprocal;
        }

        double c = skew / steepness, sum = 0;
        for (int i = 0; i < scores.Length; i++)
        {
            double u = scores[i];
            scores[i] = (u * u - c * u) / (Nu + u * u);
            sum += scores[i];
        }

        double mean = sum / (scores.Length - LeftOut.Count);
        for (int i = 0; i < scores.Length; i++) scores[i] -= inflations[i] > 0 ? mean : 0;
        return Vectors.Dot(scores, scores) > 1e-14 * scores.Length;
    }
}
