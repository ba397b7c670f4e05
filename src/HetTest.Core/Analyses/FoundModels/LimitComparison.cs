using HetTest.Core.Analyses.Predictions;
using HetTest.Core.Numerics;
using HetTest.Core.Search.Models;

namespace HetTest.Core.Analyses.FoundModels;

/// <summary>
/// Sets a found model's 95% limits beside those of least squares on the user's model, with each row left out in turn.
/// </summary>
internal sealed class LimitComparison
{
    private const double Level = 0.95;

    private readonly List<Row> rows = [];
    private readonly bool isStraight;

    public LimitComparison(SearchRows sample, FitOutcome fit, Scale scale)
    {
        isStraight = sample.Given.Formula.Terms.All(term => term.Variables is [{ IsPlain: true }]);
        double reach = new AbsoluteTDistribution(sample.LeastSquaresDegrees).HalfWidth(Level);
        ResidualPair limits = RobustLimits.For(fit, Level);
        RowEstimates found = fit.Observations;
        for (int place = 0; place < sample.Count; place++)
        {
            int i = sample.Indexes[place];
            (double plainError, double plainDeviation) = sample.LeastSquares[place];
            if (double.IsInfinity(plainDeviation) || double.IsNaN(found.Standardized[i])) continue;

            double deviation = found.StandardDeviations[i] / Math.Sqrt(1 - found.Leverage[i]);
            double Limit(double multiple) => scale.Undo(found.Fitted[i] + multiple * deviation);
            double width = Limit(limits.High) - Limit(limits.Low);
            bool isMissed = found.Standardized[i] < limits.Low || found.Standardized[i] > limits.High;
            double plainReach = reach * plainDeviation;
            rows.Add(new(width, width / (2 * plainReach), isMissed, Math.Abs(plainError) > plainReach));
        }
    }

    public IEnumerable<string> Sentences()
    {
        if (rows.Count == 0) yield break;

        string rival = isStraight ? "the straight line's" : "those of least squares on your model";
        double ratio = Math.Exp(rows.Average(row => Math.Log(Math.Max(row.Ratio, 1e-9))));
        string comparison = ratio switch
        {
            < 0.001 => "over a thousand times narrower than",
            < 0.1 => $"{Wording.Count((long)Math.Round(1 / ratio))} times narrower than",
            < 0.95 => $"{Percent(1 - ratio)} narrower than",
            > 1.05 => $"{Percent(ratio - 1)} wider than",
            _ => "about as wide as",
        };
        yield return $"For a typical row, the 95% limits are {comparison} {rival}.";

        List<Row> widest = [.. rows.OrderByDescending(row => row.Width)];
        if (widest[rows.Count / 8].Width < 1.3 * widest[^(1 + rows.Count / 8)].Width) yield break;

        List<Row> noisiest = widest.GetRange(0, rows.Count / 4);
        int missed = noisiest.Count(row => row.IsMissed);
        int plainMissed = noisiest.Count(row => row.IsMissedByPlain);
        if (plainMissed < Math.Max(missed + 2, 1.5 * Math.Max(missed, (1 - Level) * noisiest.Count))) yield break;

        yield return $"In the noisiest quarter of the rows they miss {Percent((double)missed / noisiest.Count)}, " +
            $"where {rival} miss {Percent((double)plainMissed / noisiest.Count)}.";
    }

    private static string Percent(double share) => $"{Wording.Count((long)Math.Round(100 * share))}%";

    /// <param name="Ratio">Of the found limits' width to the plain ones'.</param>
    private readonly record struct Row(double Width, double Ratio, bool IsMissed, bool IsMissedByPlain);
}
