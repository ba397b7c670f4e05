using MathNet.Numerics.RootFinding;

namespace HetTest.Core.Numerics;

/// <summary>Finds where a function changes its sign, in any units, and even at a jump or beside a gap.</summary>
internal static class Crossing
{
    private const double Accuracy = 1e-13;
    private const double LargestValue = 1e9;
    private const int BrentSteps = 30;
    private const int Halvings = 100;

    /// <param name="function">NaN counts as having the sign at <paramref name="to"/>.</param>
    public static double Between(Func<double, double> function, double from, double to)
    {
        double start = function(from);
        double end = function(to);
        if (start == 0) return from;
        if (end == 0) return to;

        // Brent's tolerances are absolute, so it is given arguments from 0 to 1, and values that start at −1.
        double Point(double share) => (1 - share) * from + share * to;
        double Scaled(double share)
        {
            double value = function(Point(share)) / -start;
            return value < LargestValue ? Math.Max(value, -LargestValue) : LargestValue;
        }

        return Point(Brent.TryFindRoot(Scaled, 0, 1, Accuracy, BrentSteps, out double root) ? root : Halve(Scaled));
    }

    private static double Halve(Func<double, double> rising)
    {
        double low = 0;
        double high = 1;
        for (int i = 0; i < Halvings && high - low > 1e-15 * high; i++)
        {
            double middle = (low + high) / 2;
            if (rising(middle) < 0) low = middle;
            else high = middle;
        }
        return high;
    }
}
