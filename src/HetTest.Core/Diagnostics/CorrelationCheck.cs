using HetTest.Core.Modelling;
using HetTest.Core.Numerics;
using HetTest.Core.Search;

namespace HetTest.Core.Diagnostics;

/// <summary>Auto removes serial correlation on slight evidence. This says whether it is more than slight.</summary>
internal static class CorrelationCheck
{
    // In standard errors of a correlation.
    private const double Sign = 2;
    private const double Clear = 2.6;

    // A smaller correlation does not matter, however many the rows.
    private const double Smallest = 0.1;

    /// <param name="order">The order in time, if one is known.</param>
    /// <param name="standardized">The errors of the mean, over their spread.</param>
    public static SerialCorrelation? Of(Design design, MeanFit mean, TimeOrder? order, double[] standardized)
    {
        bool Exceeds(double correlation, double standardErrors) =>
            correlation > Math.Max(Smallest, standardErrors / Math.Sqrt(design.N));
        if (mean.LacksFit) return null;
        if (mean.Whitening is { } whitening)
        {
            return new(whitening.Correlation, whitening.Order.Name, design.Frame.Data.Request.OrderBy is not null)
            {
                IsClear = Exceeds(Math.Abs(whitening.Correlation), Clear),
            };
        }
        if (order is { IsCertain: true }) return null;

        // That of a series dies away. In a file that is sorted by something that the model lacks, it does not.
        double inRowOrder = TimeOrder.LagCorrelation(standardized, scale: 1, rows: null);
        if (!Exceeds(inRowOrder, Sign)) return null;
        double further = TimeOrder.LagCorrelation(standardized, scale: 1, rows: null, lag: (int)Math.Sqrt(design.N));
        bool diesAway = further < inRowOrder / 2 || 1 - further > 2 * (1 - inRowOrder);
        if (!diesAway || IsSortedByResponse(design)) return null;
        return new(inRowOrder, Order: null, IsOrderGiven: false) { IsClear = Exceeds(inRowOrder, Clear) };
    }

    /// <summary>
    /// Moore and Wallis's difference-sign test. In a series, the response goes against its fitted value at most half
    /// of the time. In a file that is sorted by it, throughout or within other keys, it keeps its direction even so.
    /// </summary>
    private static bool IsSortedByResponse(Design design)
    {
        double[] response = design.Unweighted([.. design.LeastSquares.Response]);
        double[] fitted = design.FittedValues();
        double tie = Regressor.Tie * Vectors.MaxAbs(fitted);
        bool Runs(int direction)
        {
            int[] steps = [.. Enumerable.Range(1, design.N - 1)
                .Where(row => direction * (fitted[row] - fitted[row - 1]) <= tie)
                .Select(row => direction * Math.Sign(response[row] - response[row - 1]))];
            int along = steps.Count(step => step > 0);
            int against = steps.Count(step => step < 0);
            return along > 2 * against && along - against > Math.Sqrt(along + against);
        }
        return Runs(1) || Runs(-1);
    }
}
