using HetTest.Core.Input.Cells;
using HetTest.Core.Modelling;
using HetTest.Core.Modelling.Formulas;
using MathNet.Numerics.Statistics;

namespace HetTest.Core.Methods.Mending;

/// <summary>The departures from a design's mean that are tried: curves, knees, steps and interactions.</summary>
internal static class CurveCandidates
{
    private const int MostSegments = 16, KneePlaces = 5, MostPaired = 8, MostInteractionColumns = 30;

    // A predictor is skewed when it reaches this many times as far to one side of its median as to the other.
    private const double Skewed = 3;

    public static List<Curve> For(Regressors regressors)
    {
        Design design = regressors.Design;
        List<Regressor> numbers = [.. design.MeanColumns.Where(IsNumber).Select(regressors.Of)];
        List<Regressor> outsiders = [.. VarianceColumnsOutsideMean(design).Where(IsNumber).Select(regressors.Of)];
        List<Curve> curves = [];
        foreach (Regressor x in outsiders) curves.Add(new($"a trend in {x.Name}", [Column(x, a => a)]));
        foreach (Regressor x in numbers.Concat(outsiders).Where(x => x.DistinctCount > 2))
        {
            curves.AddRange(Splines(x));
            curves.AddRange(Knees(x));
        }
        if (numbers.Count > 0 && regressors.Fitted is { } fitted) curves.AddRange(Splines(fitted));
        if (numbers.Count > 0 && !design.HasIntercept) curves.Add(new("a constant", [Column(numbers[0], _ => 1)]));
        curves.AddRange(Interactions(regressors));
        return curves;
    }

    public static string CurveIn(Regressor x) => $"a curve in {x.Name}";

    /// <summary>The columns of each term of the mean that is not an interaction.</summary>
    public static IEnumerable<ModelColumn[]> MainTerms(Design design) => design.MeanColumns
        .Where(column => column.Variables.Count == 1)
        .GroupBy(column => column.Term, (_, columns) => columns.ToArray());

    private static bool IsNumber(ModelColumn column) =>
        column is { IsIndicator: false, Levels.Count: 0, Term: not null };

    private static CurveColumn Column(Regressor x, Func<double, double> shape) => new(x, x, (a, _) => shape(a));

    /// <summary>If the mean depends on one of these, the residuals grow towards both its ends.</summary>
    private static IEnumerable<ModelColumn> VarianceColumnsOutsideMean(Design design)
    {
        if (design.VarianceTerms.All(design.Formula.Terms.Contains)) return [];
        try
        {
            return [.. design.VarianceColumns.Where(z => z.Term is { } term && !design.Formula.Terms.Contains(term))];
        }
        catch (HetTestException)
        {
            // Whatever tests the variance predictors meets the same fault, and reports it.
            return [];
        }
    }

    private static IEnumerable<Curve> Splines(Regressor x)
    {
        yield return Spline(x, a => a, MostSegments);

        // Along a long tail, or where it levels off, a curve is smoother on a logarithmic scale. The median is 0.
        (double below, double above) = (-x.Quantile(0), x.Quantile(1));
        int Segments(double near, double far) => far > Skewed * near ? MostSegments : 1;
        if (below > 0) yield return Spline(x, a => SoftLog(1 + a / below), Segments(below, above));
        if (above > 0) yield return Spline(x, a => -SoftLog(1 - a / above), Segments(above, below));
    }

    private static double SoftLog(double distance) => Math.Log(Math.Max(0, distance) + 0.15);

    /// <summary>A square, and then cubic splines of 1, 2, 4, 8 and 16 segments, cut at quantiles.</summary>
    /// <param name="scale">A rising function of the regressor.</param>
    private static Curve Spline(Regressor x, Func<double, double> scale, int mostSegments)
    {
        List<CurveColumn> columns = [];
        List<int> stops = [1, 2, 3];
        double middle = scale(0);
        columns.Add(new(x, x, (a, _) => scale(a) - middle));
        columns.Add(new(x, x, (a, _) => Square(scale(a) - middle)));
        columns.Add(new(x, x, (a, _) => Cube(scale(a) - middle)));
        for (int segments = 2; segments <= mostSegments && 4 * segments <= x.Values.Length; segments *= 2)
        {
            for (int cut = 1; cut < segments; cut += 2)
            {
                // Each piece points away from the median, which keeps it unlike the cubic.
                double knot = scale(x.Quantile((double)cut / segments));
                int side = 2 * cut < segments ? -1 : 1;
                columns.Add(new(x, x, (a, _) => Cube(Positive(side * (scale(a) - knot)))));
            }
            stops.Add(columns.Count);
        }
        return new(CurveIn(x), columns, stops);
    }

    /// <summary>On few rows a sharp bend or a step must be caught with one column.</summary>
    private static IEnumerable<Curve> Knees(Regressor x)
    {
        for (int cut = 1; cut <= KneePlaces; cut++)
        {
            double knot = x.Quantile(cut / (KneePlaces + 1.0));
            CurveColumn knee = Column(x, a => Math.Abs(a - knot));
            CurveColumn step = Column(x, a => Math.Abs(a - knot) < Regressor.Tie ? 0 : Math.Sign(a - knot));
            yield return new(CurveIn(x), [knee]) { Tries = KneePlaces };
            yield return new(CurveIn(x), [step]) { Tries = KneePlaces };
        }
    }

    private static IEnumerable<Curve> Interactions(Regressors regressors)
    {
        List<ModelColumn[]> terms = [.. MainTerms(regressors.Design).Where(term => term.Length <= MostInteractionColumns)];
        if (terms.Count > MostPaired) terms = Strongest(terms, regressors);
        for (int i = 0; i < terms.Count; i++)
        {
            for (int j = 0; j < i; j++)
            {
                if (terms[i].Length * terms[j].Length > MostInteractionColumns) continue;
                yield return Interaction(terms[j], terms[i], regressors);
            }
        }
    }

    /// <summary>The terms that go most with the fitted values.</summary>
    private static List<ModelColumn[]> Strongest(List<ModelColumn[]> terms, Regressors regressors)
    {
        double[] fitted = regressors.Of(regressors.FittedColumn).Values;
        double Strength(ModelColumn column) => Math.Abs(Correlation.Pearson(regressors.Of(column).Values, fitted));
        return [.. terms.OrderByDescending(columns => columns.Max(Strength)).Take(MostPaired)];
    }

    private static Curve Interaction(ModelColumn[] first, ModelColumn[] second, Regressors regressors)
    {
        string description = $"an interaction of {first[0].Term!.Name} and {second[0].Term!.Name}";
        List<CurveColumn> products = [.. first.SelectMany(one => second.Select(other =>
            new CurveColumn(regressors.Of(one), regressors.Of(other), (a, b) => a * b)))];
        if (first[0].IsIndicator || second[0].IsIndicator) return new(description, products);

        CurveColumn product = products[0];
        CurveColumn[] surface =
        [
            product,
            product with { Shape = (a, _) => a * a },
            product with { Shape = (_, b) => b * b },
            product with { Shape = (a, b) => a * a * b },
            product with { Shape = (a, b) => a * b * b },
        ];
        return new(description, surface, [1, 3, 5]);
    }

    private static double Square(double x) => x * x;

    private static double Cube(double x) => x * x * x;

    private static double Positive(double x) => x > 0 ? x : 0;
}
