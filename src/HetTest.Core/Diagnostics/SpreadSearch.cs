using HetTest.Core.Fitting;
using HetTest.Core.Methods.Mending;

namespace HetTest.Core.Diagnostics;

/// <summary>
/// Finds what the spread changes with. Predictors enter by their score tests, the strongest first, and each in the form
/// that fits best.
/// </summary>
internal sealed class SpreadSearch(MendedFit mended, RowSubset subset, ErrorTails tails, IEnumerable<int> outliers)
{
    private const int MostEffects = 4;

    // The p-value that an effect after the first must reach.
    private const double Level = 0.02;

    private readonly bool[] isLeftOut = subset.Of(Marks(mended.Scoring.LeftOut.Concat(outliers), mended));

    /// <param name="candidates">The strongest is always chosen.</param>
    public SpreadFit Run(IEnumerable<SpreadEffect> candidates)
    {
        List<SpreadEffect> open = [.. candidates.Where(effect => effect.DegreesOfFreedom > 0)];
        SpreadFit fit = Fit([]);
        while (fit.Effects.Count < MostEffects && Strongest(open, fit) is { } chosen)
        {
            if (fit.Effects.Count > 0 && chosen.PValue >= Level) break;
            open.RemoveAll(effect => effect.Name == chosen.Effect.Name);
            fit = BestForm(chosen.Effect, fit.Effects);
        }
        return fit;
    }

    private static bool[] Marks(IEnumerable<int> rows, MendedFit mended)
    {
        bool[] marks = new bool[mended.Fit.Residuals.Length];
        foreach (int row in rows) marks[row] = true;
        return marks;
    }

    private static Candidate? Strongest(List<SpreadEffect> open, SpreadFit fit) => open
        .Select(effect => new Candidate(effect, fit.Test(effect)))
        .OrderBy(candidate => candidate.PValue)
        .ThenByDescending(candidate => candidate.Test.Statistic)
        .FirstOrDefault();

    private SpreadFit BestForm(SpreadEffect effect, IReadOnlyList<SpreadEffect> beside) => effect.Forms()
        .Select(form => Fit([.. beside.Select(known => known.Fresh()), form]))
        .OrderBy(fit => fit.Criterion)
        .First();

    private SpreadFit Fit(IReadOnlyList<SpreadEffect> effects) => new(mended, subset, tails, isLeftOut, effects);

    private sealed record Candidate(SpreadEffect Effect, FTest Test)
    {
        /// <summary>A bend must show more than a trend.</summary>
        public double PValue { get; } = Test.UpperTail * Math.Max(1, Effect.Penalty / 2);
    }
}
