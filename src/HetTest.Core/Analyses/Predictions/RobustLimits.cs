using HetTest.Core.Fitting.Robust;
using HetTest.Core.Modelling;
using HetTest.Core.Search.Models;
using MathNet.Numerics.Distributions;

namespace HetTest.Core.Analyses.Predictions;

/// <summary>
/// The multiples of its standard error at which a robust fit puts its limits. Where a tail holds many of the fit's
/// left-out residuals they decide, and where it holds few, a Student's t whose degrees of freedom they suggest.
/// </summary>
internal static class RobustLimits
{
    // With this many residuals beyond a limit, they and the t count alike.
    private const double EvenCount = 2.5;

    // Estimates that are uncertain make the tails heavier, by this much of 1/ν for each one per spare row.
    private const double PerParameter = 0.4;

    // The prior of 1/ν is normal, about the fit's own.
    private const double PriorDeviation = 0.08;

    // A robust fit's scale fixes this quantile nearly whatever the tails are.
    private const double Pivot = 0.93;

    private static readonly double Gross = Math.Sqrt(StudentErrors.GrossSquare) * StudentErrors.NormalScale;

    private static readonly StudentT[] Tails = [.. Enumerable.Range(0, 9).Select(step => Errors(0.01 + 0.04 * step))];

    public static ResidualPair For(FitOutcome fit, double confidenceLevel)
    {
        ResidualRanks residuals = ResidualRanks.Of(fit);
        int parameters = fit.Coefficients.Length + fit.VarianceCoefficients.Length - 1;
        double tail = (1 - confidenceLevel) / 2;
        StudentT errors = Errors(InverseDegrees(residuals));
        double perRow = (double)parameters / Math.Max(1, fit.Rows.Count - parameters);
        double degrees = 1 / (1 / errors.DegreesOfFreedom + PerParameter * perRow);
        double student = -StudentT.InvCDF(0, errors.Scale, degrees, tail);
        if (residuals.Pairs.Count == 0) return new(0, -student, student);

        double expected = residuals.Count * tail;
        double share = expected / (expected + EvenCount);
        double Reach(Func<ResidualPair, double> side)
        {
            // Gross errors are what limits are there to catch, so they set none while they are rare.
            ResidualPair? ordinary = residuals.Pairs.FirstOrDefault(pair => side(pair) < Gross);
            bool areRare = ordinary?.Rank - 1 <= StudentErrors.MostGrossErrors(residuals.Count);
            double most = areRare ? Math.Max(side(ordinary!), student) : double.PositiveInfinity;
            double Seen(double rank) => Math.Min(most, residuals.Interpolate(rank, side));

            // Whatever the t says, clearly more residuals than expected must not lie beyond the limit.
            double blend = share * Seen(expected + tail) + (1 - share) * student;
            return Math.Max(blend, Seen(expected + 2 * Math.Sqrt(expected) + 1));
        }

        return new(0, -Reach(pair => -pair.Low), Reach(pair => pair.High));
    }

    /// <summary>
    /// The logarithm of the largest response, beyond which an upper limit is curbed; null if none is. A wide spread on
    /// that scale can put the limit at a thousand times any value seen, yet only one new row in n + 1 exceeds them all.
    /// </summary>
    public static double? Ceiling(FitOutcome fit, double confidenceLevel)
    {
        ModelSpecification model = fit.Model.Specification;
        bool missesAsOften = fit.Rows.Count * (1 - confidenceLevel) >= 1;
        string? column = Scale.Logarithm.ColumnIn(model.Formula.Response!.Expression);
        return missesAsOften && column is not null ? Math.Log(model.Numbers[model.PlaceOfNumber(column)].Most) : null;
    }

    private static StudentT Errors(double inverseDegrees)
    {
        double pivot = StudentT.InvCDF(0, StudentErrors.NormalScale, StudentErrors.Degrees, Pivot);
        return new(0, pivot / StudentT.InvCDF(0, 1, 1 / inverseDegrees, Pivot), 1 / inverseDegrees);
    }

    /// <summary>The posterior mean of 1/ν.</summary>
    private static double InverseDegrees(ResidualRanks residuals)
    {
        double LogPosterior(StudentT errors) =>
            LogLikelihood(residuals, errors)
            + Normal.PDFLn(1 / StudentErrors.Degrees, PriorDeviation, 1 / errors.DegreesOfFreedom);

        double[] logs = Array.ConvertAll(Tails, LogPosterior);
        double[] weights = Array.ConvertAll(logs, value => Math.Exp(value - logs.Max()));
        return Tails.Select((errors, j) => weights[j] / errors.DegreesOfFreedom).Sum() / weights.Sum();
    }

    /// <summary>Of the residuals that are no gross errors. Of the inner ones, only the count is known.</summary>
    private static double LogLikelihood(ResidualRanks residuals, StudentT errors)
    {
        List<ResidualPair> outer = [.. residuals.Pairs.TakeWhile((pair, place) => pair.Rank == place + 1)];
        double[] known = [.. outer.SelectMany(pair => new[] { pair.Low, pair.High }).Where(t => Math.Abs(t) < Gross)];
        double LogShare(double low, double high) =>
            Math.Log(errors.CumulativeDistribution(high) - errors.CumulativeDistribution(low));

        double sum = known.Sum(errors.DensityLn) - known.Length * LogShare(-Gross, Gross);
        int inner = residuals.Count - 2 * outer.Count;
        if (inner < 2 || outer is not [.., { Low: < 0 and var low, High: > 0 and var high }]) return sum;
        return sum + inner * (LogShare(Math.Max(low, -Gross), Math.Min(high, Gross)) - LogShare(-Gross, Gross));
    }
}
