using HetTest.Core.Calibration;
using HetTest.Core.Diagnostics.Spreads;
using HetTest.Core.Modelling;
using HetTest.Core.Modelling.Formulas;
using HetTest.Core.Numerics;
using HetTest.Core.Search.Models;

namespace HetTest.Core.Analyses.FoundModels;

/// <summary>A step in level or spread, or a steady drift.</summary>
/// <param name="Time">The value of -OrderBy in the first row that has it.</param>
/// <param name="Row">That row's number in the source.</param>
/// <param name="Size">What a typical row's response gained, or the ratio of the standard deviations.</param>
/// <param name="PValue">It allows for the search among all times.</param>
internal sealed record FoundStep(
    StepKind Kind,
    double Time,
    bool IsDate,
    int Row,
    double Size,
    double Lower,
    double Upper,
    double PValue)
{
    /// <summary>Whether the size builds up from the first row to the last.</summary>
    public bool IsDrift { get; init; }

    /// <summary>Holm's, across the groups.</summary>
    public double AdjustedPValue { get; init; } = PValue;
}

/// <summary>Measures a found model's changes in time, with 95% limits that allow for AR(1) errors.</summary>
/// <param name="timeline">Of all the rows.</param>
internal sealed class TimeChanges(ModelSearch search, Candidate model, FitOutcome fit, Timeline timeline)
{
    private const double Level = 0.95;

    private readonly double[] times = search.Rows.Given.Frame.OrderValues()!;
    private double? correlation;

    /// <summary>Of the errors, from one time to the next.</summary>
    public double Correlation => correlation ??= Autocorrelation();

    /// <summary>A fit that found no change counts as one test that found nothing.</summary>
    public static FitOutcome[] Adjusted(IReadOnlyList<FitOutcome> fits)
    {
        IEnumerable<double> PValues(FitOutcome fit) => fit.Search!.Steps.Select(step => step.PValue);
        List<double> all = [.. fits.SelectMany(PValues), .. fits.Where(fit => !PValues(fit).Any()).Select(_ => 1.0)];
        Queue<double> adjusted = new(Holm.Adjust(all));
        FoundStep Revised(FoundStep step) => step with { AdjustedPValue = adjusted.Dequeue() };
        SearchOutcome Revise(SearchOutcome search) => search with { Steps = [.. search.Steps.Select(Revised)] };
        return [.. fits.Select(fit => fit with { Search = Revise(fit.Search!) })];
    }

    /// <summary>The model's steps in their order, and then its drifts.</summary>
    public IEnumerable<FoundStep> Measure()
    {
        foreach (Step step in model.Steps) yield return OfStep(step);
        if (model.Mean.Except(search.Plain.Mean).Contains(timeline.Trend)) yield return OfDrift(StepKind.Level);
        if (model.Spread.Except(search.Plain.Spread).Contains(timeline.Trend)) yield return OfDrift(StepKind.Spread);
    }

    private static double Inflation(double correlation) => Math.Sqrt((1 + correlation) / (1 - correlation));

    /// <summary>At lag one, of the bounded residuals, less the bias that fitted levels cause.</summary>
    private double Autocorrelation()
    {
        RowEstimates rows = fit.Observations;
        double Bounded(int row) =>
            Math.Max(-Variogram.Bound, Math.Min(Variogram.Bound, rows.Residuals[row] / rows.StandardDeviations[row]));
        double[] errors = Array.ConvertAll(Sorting.Order(times), Bounded);
        double seen = errors.Zip(errors.Skip(1), (one, next) => one * next).Sum() / Vectors.Dot(errors, errors);

        // A level whose time was searched for takes up as much as two others.
        int levels = 1 + 2 * Math.Max(1, model.Steps.Count(step => step.Kind == StepKind.Level));
        double corrected = seen + (levels * (1 + seen) + 2 * seen) / errors.Length;

        // Steps that correlated errors have faked take up more of it still, which differences do not mind.
        return Math.Max(corrected > 0 ? Math.Min(0.99, corrected) : 0, Variogram.Autocorrelation(errors));
    }

    private CoefficientEstimate Coefficient(StepKind kind, Term term) =>
        (kind == StepKind.Level ? fit.Coefficients : fit.VarianceCoefficients).First(each => each.Term == term.Name);

    private FoundStep OfStep(Step step)
    {
        CoefficientEstimate coefficient = Coefficient(step.Kind, step.Term);
        int[] after = [.. timeline.RowsFrom(step, model.Steps)];
        if (step.Kind == StepKind.Level)
        {
            return OfLevel(after[0], MedianFit(after) - coefficient.Estimate / 2, coefficient, span: 1);
        }

        Step? previous = model.Steps.LastOrDefault(other => other.Kind == step.Kind && other.Time < step.Time);
        double before = times.Count(time => time < step.Time && !(time < previous?.Time));
        double slope = LogVarianceSlope(after[0], coefficient.Estimate);
        return OfSpread(after[0], coefficient, slope, shareOfLater: before / (before + after.Length));
    }

    private FoundStep OfDrift(StepKind kind)
    {
        CoefficientEstimate slope = Coefficient(kind, timeline.Trend);
        (double first, double last) = Vectors.Range(times);
        int row = Array.IndexOf(times, first);
        FoundStep change = kind == StepKind.Level
            ? OfLevel(row, MedianFit(Enumerable.Range(0, times.Length)), slope, last - first)
            : OfSpread(row, slope, last - first, shareOfLater: 0.5);
        return change with { IsDrift = true };
    }

    private double MedianFit(IEnumerable<int> rows)
    {
        double[] fitted = [.. rows.Select(row => fit.Observations.Fitted[row])];
        Array.Sort(fitted);
        return Sorting.Quantile(fitted, 0.5);
    }

    /// <summary>What a step adds to a row's log variance, as a multiple of its coefficient.</summary>
    private double LogVarianceSlope(int row, double coefficient)
    {
        VarianceFunction function = fit.Function!;
        if (!function.IsLinear) return 1;

        double weight = Math.Pow(search.Rows.Given.RootWeights?[row] ?? 1, 2);
        double rho = Math.Pow(weight * Math.Pow(fit.Observations.StandardDeviations[row], 2), 1 / function.Exponent);
        return function.Exponent * Math.Log(rho / Math.Max(rho - coefficient, 1e-12 * rho)) / coefficient;
    }

    /// <param name="middle">A typical row's fitted value, half way through the change.</param>
    private FoundStep OfLevel(int row, double middle, CoefficientEstimate coefficient, double span)
    {
        double Gain(double change) => model.Scale.Undo(middle + change / 2) - model.Scale.Undo(middle - change / 2);
        double estimate = span * coefficient.Estimate;
        double error = span * coefficient.StandardError * Inflation(Correlation);

        // The long-run variance rests on an estimated correlation too, and so has fewer degrees of freedom.
        AbsoluteTDistribution student = new(coefficient.Degrees / (1 + 2 * Math.Pow(Inflation(Correlation), 2)));
        double reach = student.HalfWidth(Level) * error;
        double pValue = student.UpperTail(estimate / error);
        return Found(StepKind.Level, row, Gain(estimate), Gain(estimate - reach), Gain(estimate + reach), pValue);
    }

    /// <summary>As a ratio of two samples' variances. Squared errors have the square of the correlation.</summary>
    /// <param name="shareOfLater">The later rows' share in the variance of the estimate.</param>
    private FoundStep OfSpread(int row, CoefficientEstimate coefficient, double span, double shareOfLater)
    {
        double error = span * coefficient.StandardError * Inflation(Correlation * Correlation);
        double degrees = 2 / (error * error);
        SpreadEstimate ratio = SpreadEstimator.OfTwoSamples(
            span * coefficient.Estimate, multiple: 1, degrees / shareOfLater, degrees / (1 - shareOfLater), Level);

        // Under heavy tails a few noisy rows in a run are likelier than the F has it, and Wald's test is the safer.
        double wald = new AbsoluteTDistribution(coefficient.Degrees).UpperTail(span * coefficient.Estimate / error);
        return Found(StepKind.Spread, row, ratio.Value, ratio.Lower, ratio.Upper, Math.Max(ratio.PValue, wald));
    }

    /// <summary>
    /// By Bonferroni's rule, since a change of either kind could have started at any row. So could the steps on either
    /// side of it, on which its size depends.
    /// </summary>
    private FoundStep Found(StepKind kind, int row, double size, double lower, double upper, double pValue)
    {
        int neighbours = Math.Min(2, Math.Max(0, model.Steps.Count(step => step.Kind == kind) - 1));
        double allowed = Math.Min(1, 2 * Math.Pow(times.Length, 1 + neighbours) * pValue);
        return new(kind, times[row], timeline.HasDates, fit.Observations.SourceRows[row], size, lower, upper, allowed);
    }
}
