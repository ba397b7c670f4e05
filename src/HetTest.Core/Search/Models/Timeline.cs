using HetTest.Core.Fitting.Robust;
using HetTest.Core.Modelling;
using HetTest.Core.Modelling.Formulas;
using HetTest.Core.Numerics;

namespace HetTest.Core.Search.Models;

/// <summary>Rows in the order of a time or another number, and where among them a step is likeliest.</summary>
internal sealed class Timeline
{
    // Fewer rows than this at a new level cannot be told from a run of outliers.
    private const int Shortest = 8;

    // Independent errors seldom reach this cumulative sum, so that few fits are spent on chance.
    private const double LeastSum = 6;

    private static readonly double[] Shifts = [2, -2, 1, -1];

    private readonly ModelData data;
    private readonly int[] order;
    private readonly double[] times;

    public Timeline(Frame frame, Variable time)
    {
        data = frame.Data;
        Time = time;
        double[] values = frame.Numbers(Time);
        order = Sorting.Order(values);
        times = Array.ConvertAll(order, row => values[row]);
        Trend = new([Time.IsPlain ? Time : new(new Application(UnaryOperator.Functions["I"], Time.Expression))]);
    }

    public Variable Time { get; }

    /// <summary>A steady drift, which must not pass for a step.</summary>
    public Term Trend { get; }

    public bool HasDates => Threshold.IsDate(Time, data);

    /// <summary>The rows from a step until the next of its kind.</summary>
    public IEnumerable<int> RowsFrom(Step step, Step[] steps)
    {
        Step? next = Array.Find(steps, other => other.Kind == step.Kind && other.Time > step.Time);
        return order.Take(next is null ? order.Length : PlaceOf(next)).Skip(PlaceOf(step));
    }

    public double Autocorrelation(RobustFit fit) =>
        Variogram.Autocorrelation(Array.ConvertAll(order, row => Standardized(fit, row)));

    /// <summary>The step with the largest score statistic, of those that are clear of the others.</summary>
    public Step? Likeliest(Trial current, StepKind kind, Step[] others)
    {
        ScoreTest test = kind == StepKind.Level ? current.MeanTest : current.SpreadTest;
        int[] taken = [.. others.Where(step => step.Kind == kind).Select(PlaceOf)];
        double[] coordinates = new double[test.Q.Length];
        (double score, double squares) = (0, 0);
        (int best, double largest) = (0, 0);
        for (int place = order.Length - 1; place > 0; place--)
        {
            int row = order[place];
            double root = test.Roots[row];
            score += root * test.Residuals[row];
            squares += root * root;
            for (int j = 0; j < coordinates.Length; j++) coordinates[j] += root * test.Q[j][row];

            double information = squares - Vectors.Dot(coordinates, coordinates);
            if (!(information > 1e-9 * squares && score * score / information > largest)) continue;
            if (MayStart(place, taken)) (best, largest) = (place, score * score / information);
        }
        return best == 0 ? null : StepAt(kind, best);
    }

    /// <summary>
    /// The steps that begin and end the stretches which Page's cumulative sum finds high or low. It sees what one score
    /// statistic cannot: a change that ends again, and one so large that the fit takes its rows for gross errors.
    /// </summary>
    public IEnumerable<Step[]> Episodes(Trial current, StepKind kind)
    {
        RobustFit fit = current.Fit;
        double Score(int row) => kind == StepKind.Level
            ? Math.Max(-2, Math.Min(2, Standardized(fit, row)))
            : StudentErrors.Excess(fit.Squares[row]) / 2;
        double[] scores = Array.ConvertAll(order, Score);
        int[] taken = [.. current.Candidate.Steps.Where(step => step.Kind == kind).Select(PlaceOf)];

        foreach (double shift in Shifts)
        {
            (int start, int end, double sum) = BestStretch(scores, shift);
            if (sum < LeastSum) continue;

            // A step cannot part rows of one time.
            int[] places = [.. new[] { start, end }.Select(FirstOfTies).Where(place => MayStart(place, taken))];
            if (places.Length == 2 && places[1] - places[0] < Shortest) continue;
            if (places.Length > 0) yield return Array.ConvertAll(places, place => StepAt(kind, place));
        }
    }

    /// <summary>The step at the time of highest likelihood, with its size and all else held.</summary>
    /// <param name="steps">All of the fit's, whose columns are its last.</param>
    public Step Redated(Step step, RobustFit fit, Step[] steps)
    {
        int fromEnd = steps.Count(other => other.Kind == step.Kind && other.Time >= step.Time);
        WeightedQr columns = step.Kind == StepKind.Level ? fit.Mean : fit.Variance;
        double coefficient = (step.Kind == StepKind.Level ? fit.Beta : fit.Gamma)[^fromEnd];
        double size = coefficient * columns.Columns[^fromEnd][order[^1]];
        if (step.Kind == StepKind.Spread) size *= fit.Model.Function.Slope(fit.Rho[order[PlaceOf(step)]] - size / 2);
        int current = PlaceOf(step);
        int[] taken = [.. steps.Where(other => other.Kind == step.Kind && other != step).Select(PlaceOf)];
        double Deviance(int row, double change)
        {
            double residual = fit.Rows.Values[row] - fit.Fitted[row] - (step.Kind == StepKind.Level ? change : 0);
            double square = residual * fit.Precisions[row] * residual * fit.Precisions[row];
            if (step.Kind == StepKind.Level) return StudentErrors.Deviance(square);
            return StudentErrors.Deviance(square * Math.Exp(-change)) + change;
        }

        double sum = 0;
        (int best, double least) = (current, double.PositiveInfinity);
        for (int place = order.Length - 1; place > 0; place--)
        {
            double had = place >= current ? size : 0;
            sum += Deviance(order[place], size - had) - Deviance(order[place], -had);
            if (sum < least && MayStart(place, taken)) (best, least) = (place, sum);
        }
        return best == current ? step : StepAt(step.Kind, best);
    }

    private static double Standardized(RobustFit fit, int row) =>
        (fit.Rows.Values[row] - fit.Fitted[row]) * fit.Precisions[row];

    /// <summary>The stretch in which the scores most exceed half the shift, in its direction.</summary>
    private static (int Start, int End, double Sum) BestStretch(double[] scores, double shift)
    {
        (int Start, int End, double Sum) best = (0, 0, 0);
        (int start, double sum) = (0, 0);
        for (int place = 0; place < scores.Length; place++)
        {
            sum += Math.Sign(shift) * (scores[place] - shift / 2);
            if (sum <= 0) (start, sum) = (place + 1, 0);
            if (sum > best.Sum) best = (start, place + 1, sum);
        }
        return best;
    }

    private int FirstOfTies(int place) => place < times.Length ? Sorting.CountBelow(times, times[place]) : place;

    private int PlaceOf(Step step) => Sorting.CountBelow(times, step.Time);

    private bool MayStart(int place, int[] taken) =>
        Math.Min(place, times.Length - place) >= Shortest
        && times[place] > times[place - 1]
        && Array.TrueForAll(taken, other => Math.Abs(other - place) >= Shortest);

    private Step StepAt(StepKind kind, int place)
    {
        Threshold threshold = Threshold.Between(times[place - 1], times[place], Time, data);
        return new(kind, threshold.Value, data.Parse($"~ {threshold.Condition}").Terms[0]);
    }
}
