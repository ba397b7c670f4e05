using HetTest.Core.Modelling;

namespace HetTest.Core.Analyses.Predictions;

/// <summary>A fit along one of its predictors, with a row's other cells held as they are.</summary>
/// <param name="place">The predictor's place in <paramref name="numbers"/>, which is overwritten.</param>
/// <param name="row">The row that stands on those numbers.</param>
internal sealed class Section(BandModel bands, NewRow row, double[] numbers, int place)
{
    private const int EdgeHalvings = 60;

    /// <summary>Why the model had no value at the last such point.</summary>
    public HetTestException? LastFault { get; private set; }

    /// <summary>
    /// Where a function ends, between a point at which it has a value and one at which it has none.
    /// </summary>
    public static double Edge(double inside, double outside, Func<double, bool> isDefined)
    {
        // Logarithms and powers end at zero, which halving would only approach.
        bool spansZero = inside != 0 && Math.Sign(inside) != Math.Sign(outside);
        double besideZero = inside / Math.Pow(2, EdgeHalvings);
        if (spansZero && isDefined(besideZero) && !isDefined(0)) return besideZero;
        for (int i = 0; i < EdgeHalvings; i++)
        {
            double middle = (inside + outside) / 2;
            if (isDefined(middle)) inside = middle;
            else outside = middle;
        }
        return inside;
    }

    /// <summary>NaN where the model has no value.</summary>
    public double CenterAt(double x) => Try(x, bands.CenterAt) ?? double.NaN;

    /// <summary>Null where the model has no value.</summary>
    public Band? BandAt(double x) => Try(x, bands.At);

    private static bool IsUndefined(HetTestException error) => error.Id
        is ErrorId.InvalidValue
        or ErrorId.NonPositiveVariancePredictor
        or ErrorId.NegativeVariance;

    private T? Try<T>(double x, Func<NewRow, T> evaluate)
        where T : struct
    {
        numbers[place] = x;
        try
        {
            return evaluate(row);
        }
        catch (HetTestException error) when (IsUndefined(error))
        {
            LastFault = error;
            return null;
        }
    }
}
