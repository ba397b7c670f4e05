using System.Runtime.CompilerServices;
using HetTest.Core.Fitting;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;

namespace HetTest.Core.Search.Spreads;

/// <summary>
/// Finds what the spread changes with. Terms enter by their score tests, the strongest first, and each number in the
/// form that fits best. A form must gain much, since limits allow for only one rival.
/// </summary>
internal sealed class TermSearch
{
    private const int MostTerms = 4;
    private const double Tolerance = 0.003;

    // The p-value that a term after the first must reach. That of a bend is multiplied first.
    private const double Level = 0.02;
    private const double BendMultiple = 2.5;

    // What each form must gain in deviance over the one that the model gave.
    private const double PowerCost = 2;
    private const double RankCost = 4;
    private const double StepCost = 6.5;
    private const double CostOfColumn = 3;

    // Within this, a step and a slope are rivals. Limits that allow for both hold a step's ratio in 95%, not 88%.
    private const double AboutAsGood = 5;

    // A step leaves this many rows on either side, and this share. A curve has as many for each column.
    private const int FewestRows = 8;
    private const double LeastShare = 0.08;

    private readonly ModelData data;
    private readonly int[]? rows;
    private readonly ErrorSample errors;
    private readonly bool isEvident;
    private readonly Workload workload;

    private TermSearch(ErrorSample all, Subsample subsample, bool isEvident, Workload workload)
    {
        this.isEvident = isEvident;
        this.workload = workload;
        data = subsample.Design.Frame.Data;
        rows = subsample.Indexes;
        errors = rows is null
            ? all
            : all with { Mean = [], Residuals = Pick(all.Residuals), Freedom = Pick(all.Freedom) };
    }

    /// <summary>The strongest is always chosen, and comes first.</summary>
    /// <param name="isEvident">Whether the spread changes at all. If not, any step or curve is chance.</param>
    public static List<SpreadTerm> Run(
        ErrorSample errors, IEnumerable<SpreadTerm> terms, Subsample rows, bool isEvident, Workload workload) =>
        new TermSearch(errors, rows, isEvident, workload).Choose([.. terms]);

    /// <summary>From 0 to 1. Ties share their mean.</summary>
    [MethodImpl(Simd.Hot)]
    private static double[] Ranks(double[] values, double[] sorted)
    {
        double[] ranks = new double[values.Length];
        for (int i = 0; i < ranks.Length; i++)
        {
            int below = Sorting.CountBelow(sorted, values[i]);
            bool isTied = below + 1 < sorted.Length && sorted[below + 1] == values[i];
            double next = values[i] + 1e-15 * Math.Abs(values[i]) + double.Epsilon;
            int upTo = isTied ? Sorting.CountBelow(sorted, next) : below + 1;
            ranks[i] = (below + upTo) / (2.0 * sorted.Length);
        }
        return ranks;
    }

    /// <summary>The least value above the likeliest step, for errors with Laplace's distribution.</summary>
    [MethodImpl(Simd.Hot)]
    private static double? BestCut(double[] values, LogVarianceFit fit)
    {
        int[] order = Array.FindAll(Sorting.Order(values), row => fit.Errors.Freedom[row] > 0);
        double[] sizes = Array.ConvertAll(order, row => Math.Sqrt(fit.Squares[row]));
        int fewest = Math.Max(FewestRows, (int)(LeastShare * order.Length));
        static double Misfit(double sum, int count) => count * Math.Log(Math.Max(sum / count, 1e-9));

        double? cut = null;
        double least = double.PositiveInfinity;
        double total = Vectors.Sum(sizes);
        double before = 0;
        for (int count = 1; count <= order.Length - fewest; count++)
        {
            before += sizes[count - 1];
            if (count < fewest || values[order[count]] == values[order[count - 1]]) continue;

            double misfit = Misfit(before, count) + Misfit(total - before, order.Length - count);
            if (misfit < least) (cut, least) = (values[order[count]], misfit);
        }
        return cut;
    }

    private List<SpreadTerm> Choose(List<SpreadTerm> terms)
    {
        if (terms is [var only]) return [BestForm(only, [])];
        List<(SpreadTerm Term, List<TermBasis> Looks)> open = terms.ConvertAll(term => (term, LooksAt(term)));
        List<SpreadTerm> chosen = [];
        List<TermValues> beside = [];
        while (chosen.Count < MostTerms && open.Count > 0)
        {
            LogVarianceFit fit = Fit(errors, beside);
            double[] scores = fit.Scores();
            int degrees = (int)Math.Round(errors.DegreesOfFreedom) - fit.Basis.Rank;
            (double PValue, double) TestOf(TermBasis look, int place) => Test(look, place > 0, scores, degrees);
            var tests = open.ConvertAll(candidate => candidate.Looks.Select(TestOf).Min());
            int best = tests.IndexOf(tests.Min());
            if (chosen.Count > 0 && tests[best].PValue >= Level) break;

            chosen.Add(BestForm(open[best].Term, beside));
            beside.Add(chosen[^1].Values(rows));
            open.RemoveAt(best);
        }
        return chosen;
    }

    /// <summary>The less, the stronger. The second value breaks the ties of p-values that underflow.</summary>
    private static (double PValue, double Unexplained) Test(TermBasis look, bool isBend, double[] scores, int degrees)
    {
        double explained = Math.Pow(Vectors.Norm(look.Coordinates(scores)), 2);
        double unexplained = Vectors.Dot(scores, scores) - explained;
        int count = look.DegreesOfFreedom;
        if (count < 1 || degrees <= count || !(explained > 0)) return (double.MaxValue, unexplained);
        double pValue = FTest.Of(explained, count, Math.Max(unexplained, 0), degrees - count).UpperTail;
        return (isBend ? BendMultiple * pValue : pValue, unexplained);
    }

    /// <summary>The columns in which an effect of the term would show: a trend first, and then bends.</summary>
    private List<TermBasis> LooksAt(SpreadTerm term)
    {
        double[] roots = errors.Roots();
        TermBasis Look(TermValues values) => new(roots, [values], workload);
        if (term is not NumberTerm number) return [Look(term.Values(rows))];

        double[] values = number.Keys(rows);
        double[] ranks = Ranks(values, Sorting.Sorted(values));
        List<TermBasis> looks = [Look(TermValues.Of(ranks)), Look(TermValues.Of(ranks, Vectors.Product(ranks, ranks)))];
        if ((number.Inherited ?? number) is { Width: > 1 } curve) looks.Add(Look(curve.Values(rows)));
        return looks;
    }

    private SpreadTerm BestForm(SpreadTerm term, List<TermValues> beside)
    {
        if (term is not NumberTerm given) return term;
        double[] values = given.Keys(rows);
        if (values.Distinct().Take(3).Count() < 3) return term;

        ErrorSample held = Fit(errors, [.. beside, given.Values(rows)]).WithMeanHeld;
        var fits = (
            from form in Forms(given, values, Fit(held, beside))
            let own = form.Term.Form is { } shape ? TermValues.Of(shape.Columns(values)) : form.Term.Values(rows)
            let fit = Fit(held, [.. beside, own])
            select (form.Term, form.Cost, Deviance: fit.Deviance(), Dispersion: fit.Dispersion())).ToList();

        // Among ties, a stretch without any miss is common, and the deviance makes far too much of it.
        double dispersion = errors.AreCoarse ? 2 * fits[0].Dispersion : fits.Min(fit => fit.Dispersion);
        var ranked = fits
            .Select(fit => (fit.Term, Criterion: fit.Deviance / dispersion + fit.Cost))
            .OrderBy(form => form.Criterion)
            .ToList();
        (NumberTerm best, double least) = ranked[0];
        bool IsRival(NumberTerm other) => other.Width == 1 && (other.Form?.Cut is null) != (best.Form?.Cut is null);
        var close = ranked.TakeWhile(form => form.Criterion < least + AboutAsGood).Select(form => form.Term);
        return best.Width == 1 ? best with { Rival = close.FirstOrDefault(IsRival) } : best;
    }

    private IEnumerable<(NumberTerm Term, double Cost)> Forms(NumberTerm given, double[] values, LogVarianceFit without)
    {
        NumberTerm In(SpreadForm form, Func<string, string> text) =>
            given with { Form = form, Text = given.Number is { } number ? text(number.Text) : null };

        yield return (given, 0);
        if (given.Inherited is { } inherited) yield return (inherited, CostOfColumn * inherited.Width);

        double[] sorted = Sorting.Sorted(values);

        // A row that the search has not seen may be smaller than all that it has.
        double[][] Logarithms(double[] x) => [Array.ConvertAll(x, value => Math.Log(Math.Max(value, sorted[0])))];
        if (sorted[0] > 0) yield return (In(new("as a power", Logarithms), x => $"log({x})"), PowerCost);
        if (!isEvident) yield break;

        if (!errors.AreCoarse && BestCut(values, without) is { } cut)
        {
            double[][] Step(double[] x) => [Array.ConvertAll(x, value => value >= cut ? 1.0 : 0)];
            double before = sorted[Sorting.CountBelow(sorted, cut) - 1];
            string Condition(string _) => Threshold.Between(before, cut, given.Number!, data).Condition;
            yield return (In(new("in one step", Step) { Cut = cut }, Condition), StepCost);
        }

        // Splines in the ranks, which no far value can bend. That of one column is a line.
        double[] ranks = Ranks(values, sorted);
        for (int df = 1; df <= 8 && df * FewestRows <= errors.DegreesOfFreedom; df *= 2)
        {
            double[] knots = [.. Enumerable.Range(0, df + 1).Select(j => (double)j / df)];
            double[] RanksOf(double[] x) => x == values ? ranks : Ranks(x, sorted);
            SpreadForm curve = new("along a curve", x => NaturalSpline.Columns(RanksOf(x), knots), df);
            yield return (In(curve, x => $"spline({x}, {Math.Max(2, df)})"), Math.Max(RankCost, CostOfColumn * df));
        }
    }

    private LogVarianceFit Fit(ErrorSample sample, List<TermValues> terms) => new(sample, terms, Tolerance, workload);

    private double[] Pick(double[] values) => SpreadTerm.Pick(values, rows);
}
