using HetTest.Core.Modelling;
using HetTest.Core.Numerics;

namespace HetTest.Core.Fitting;

/// <summary>
/// Finds the fit whose variance predictor is its own fitted values: it holds them, fits, renews them, and repeats.
/// </summary>
internal static class FittedValueIteration
{
    private const int MostRounds = 200;
    private const int MostRoundsBelowZero = 12;

    // As a share of the range of the fitted values.
    private const double Settled = 1e-10;

    public static LikelihoodEstimate Settle(Design design, Func<Design, LikelihoodEstimate> fit)
    {
        bool needsPositive = design.Function.Kind == VarianceKind.Power;
        double[] held = Start(design, needsPositive);
        double[] lastMove = new double[design.N];
        double stride = 1;
        int roundsBelowZero = 0;
        for (int round = 0; round < MostRounds; round++)
        {
            LikelihoodEstimate estimate = fit(design.WithFittedValues(held));
            double[] fitted = estimate.Regression.FittedValues();
            if (needsPositive && fitted.Min() <= 0)
            {
                roundsBelowZero++;
                if (roundsBelowZero > MostRoundsBelowZero) throw NotPositive(design, fitted);
                held = [.. fitted.Zip(held, (value, last) => value > 0 ? value : last / 2)];
                continue;
            }

            double[] move = [.. fitted.Zip(held, (value, last) => value - last)];
            if (IsSettled(held, move)) return estimate;

            // Full strides can swing between two fits for ever.
            bool swings = Vectors.Dot(move, lastMove) < -0.5 * Vectors.Dot(lastMove, lastMove);
            if (swings) stride /= 2;
            Vectors.AddScaled(held, stride, move);
            lastMove = move;
        }
        throw new HetTestException(
            ErrorId.NoMaximum,
            "The fitted values and the variances that depend on them do not settle. " +
            "Name a column with -VariancePredictor in place of -FittedValues, or try another -VarianceFunction.");
    }

    /// <summary>
    /// The fitted values of least squares. The noisy rows can push those of the quiet ones below zero, although the
    /// weighted fit will not, so these start just under the least positive one.
    /// </summary>
    private static double[] Start(Design design, bool needsPositive)
    {
        double[] fitted = design.FittedValues();
        Vectors.Scale(fitted, design.LeastSquares.Unit);
        if (!needsPositive || fitted.Min() > 0) return fitted;
        double[] positive = Array.FindAll(fitted, value => value > 0);
        if (positive.Length < 2) throw NotPositive(design, fitted);
        double floor = positive.Min() / 2;
        return Array.ConvertAll(fitted, value => Math.Max(value, floor));
    }

    private static bool IsSettled(double[] held, double[] move)
    {
        (double least, double most) = Vectors.Range(held);
        return Vectors.MaxAbs(move) <= Settled * (most - least) + Basis.Rounding * Vectors.MaxAbs(held);
    }

    private static HetTestException NotPositive(Design design, double[] fitted) => new(
        ErrorId.NonPositiveVariancePredictor,
        "The Power variance function needs positive fitted values, but that of row " +
        $"{design.Frame.SourceRow(Array.IndexOf(fitted, fitted.Min()))} stays at or below zero. " +
        "Use -VarianceFunction Exponential, or name a column with -VariancePredictor in place of -FittedValues.");
}
