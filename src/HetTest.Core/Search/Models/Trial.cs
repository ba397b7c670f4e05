using HetTest.Core.Fitting.Robust;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;

namespace HetTest.Core.Search.Models;

/// <summary>A candidate with its robust fit, from which score tests tell what another model would gain.</summary>
internal sealed class Trial
{
    // The variance of the working residual of a log variance.
    private const double ExcessVariance = 2 * (StudentErrors.Degrees + 3) / StudentErrors.Degrees;

    private readonly LeaveOneOut leftOut;

    public Trial(Candidate candidate, RobustFit fit, Timeline? timeline)
    {
        Candidate = candidate;
        Fit = fit;
        leftOut = new(fit);
        Deviance = leftOut.Deviance + 2 * LogJacobian();
        Autocorrelation = timeline?.Autocorrelation(fit) ?? 0;
    }

    public Candidate Candidate { get; }

    public RobustFit Fit { get; }

    /// <summary>Of the user's response, with each row left out in turn.</summary>
    public double Deviance { get; }

    /// <summary>Of the errors in time; 0 without an order.</summary>
    public double Autocorrelation { get; }

    public ScoreTest MeanTest => field ??= new(Fit.Mean, Fit.MeanRoots, Vectors.Product(Rows.Values, Fit.MeanRoots));

    public ScoreTest SpreadTest => field ??= new(Fit.Variance, Fit.VarianceRoots, WorkingResponse(), ExcessVariance);

    private RobustRows Rows => Fit.Rows;

    /// <summary>The deviance that a model with these columns is likely to have. It takes no fit.</summary>
    public double Forecast(RobustModel next)
    {
        double[][] spread = next.UsesFittedValues ? [.. next.Variance, FittedColumn(next.Function)] : next.Variance;
        int added = next.Mean.Length + spread.Length - Fit.Beta.Length - Fit.Gamma.Length;

        // Leaving a row out costs about 2 for each coefficient, as in Akaike's criterion.
        return Deviance + 2 * added - MeanTest.Gain(next.Mean) - SpreadTest.Gain(spread);
    }

    /// <summary>
    /// Gneiting and Raftery's (2007) score of rough 95% limits for each row from the others: their width, and 40 times
    /// any miss. The few largest misses count as no more than the width, so that no typo decides.
    /// </summary>
    public double IntervalScore()
    {
        const double Reach = 2.1;
        double Response(double value) => Candidate.Scale.Undo(Rows.Unit * value);

        double sum = 0;
        List<double> excesses = [];
        for (int i = 0; i < Rows.Count; i++)
        {
            if (double.IsNaN(leftOut.Residuals[i])) continue;

            double center = Rows.Values[i] - (Rows.Values[i] - Fit.Fitted[i]) / Fit.Freedom(i);
            double lower = Response(center - Reach * leftOut.Deviations[i]);
            double upper = Response(center + Reach * leftOut.Deviations[i]);
            double miss = Math.Max(lower - Response(Rows.Values[i]), Response(Rows.Values[i]) - upper);
            sum += upper - lower + 40 * Math.Max(0, Math.Min(miss, upper - lower));
            if (miss > upper - lower) excesses.Add(miss - (upper - lower));
        }
        sum += 40 * excesses.OrderByDescending(excess => excess).Skip(StudentErrors.MostGrossErrors(Rows.Count)).Sum();
        return sum > 0 ? sum : double.PositiveInfinity;
    }

    /// <summary>From the fit's unit to the user's. A gross error counts where its row was expected.</summary>
    private double LogJacobian()
    {
        double sum = Rows.Count * Math.Log(Rows.Unit);
        for (int i = 0; i < Rows.Count && Candidate.Scale != Scale.Identity; i++)
        {
            double value = Rows.Unit * (Fit.Squares[i] < StudentErrors.GrossSquare ? Rows.Values[i] : Fit.Fitted[i]);
            if (Candidate.Scale == Scale.Logarithm) sum += value;
            else sum += Math.Log(Math.Max(2 * value, Rows.Unit * Rows.Steps[i]));
        }
        return sum;
    }

    private double[] FittedColumn(VarianceFunction function)
    {
        if (Fit.Model.UsesFittedValues && function == Fit.Model.Function) return Fit.Variance.Columns[^1];
        return function.Kind == VarianceKind.Power ? Array.ConvertAll(Fit.Means(), Math.Log) : Fit.Means();
    }

    /// <summary>That of Fisher scoring for the variance, weighted.</summary>
    private double[] WorkingResponse()
    {
        double Working(double rho, int row) =>
            Fit.VarianceRoots[row] * (rho + StudentErrors.Excess(Fit.Squares[row]) / Fit.Model.Function.Slope(rho));
        return [.. Fit.Rho.Select(Working)];
    }
}
