using System.Collections.Concurrent;
using HetTest.Core.Fitting.Robust;
using HetTest.Core.Modelling;
using HetTest.Core.Modelling.Formulas;
using HetTest.Core.Numerics;

namespace HetTest.Core.Search.Models;

/// <summary>The rows on which models are compared, and the columns of any term on them. Threads may share it.</summary>
internal sealed class SearchRows
{
    // What so many rows do not show changes no limit by much.
    private const int MostRows = WeightedQr.Chunk;

    private const int MostColumnsOfTerm = 60;

    private readonly int[] rows;
    private readonly double[] constant;
    private readonly ModelMatrix matrix;
    private readonly ConcurrentDictionary<Term, double[][]?> meanColumns = new();
    private readonly ConcurrentDictionary<Term, double[][]?> spreadColumns = new();

    /// <param name="design">Of the given model.</param>
    public SearchRows(GivenModel given, Design design, Leads leads)
    {
        Given = given;
        Leads = leads;
        int[] sample = new Subsample(design, MostRows).Indexes ?? [.. Enumerable.Range(0, design.N)];
        HashSet<int> isolated = [.. IsolatedRows(design, given.Frame.Part(sample))];
        rows = [.. sample.Where((_, place) => !isolated.Contains(place))];
        Frame = given.Frame.Sample(rows);
        matrix = new(Frame, given: null);
        constant = Vectors.Filled(rows.Length, 1);
        foreach (Term term in given.Formula.Terms) meanColumns[term] = Own(design.MeanColumns, term);
        foreach (Term term in given.VarianceTerms) spreadColumns[term] = Own(design.VarianceColumns, term);
        LeastSquares = [.. LeftOut(design)];
        LeastSquaresDegrees = design.N - design.K;
    }

    public GivenModel Given { get; }

    public Leads Leads { get; }

    public Frame Frame { get; }

    public int Count => rows.Length;

    /// <summary>Their indexes among all the rows.</summary>
    public IReadOnlyList<int> Indexes => rows;

    /// <summary>
    /// Least squares on the user's model: each row's error of prediction from the others, and that error's standard
    /// deviation, which is infinite for a row that has a coefficient to itself.
    /// </summary>
    public (double Error, double Deviation)[] LeastSquares { get; }

    public int LeastSquaresDegrees { get; }

    /// <summary>Null if these rows cannot carry one of its terms.</summary>
    public RobustModel? ModelOf(Candidate candidate)
    {
        double[][]?[] mean = [.. candidate.MeanTerms.Select(term => meanColumns.GetOrAdd(term, Expand))];
        double[][]?[] spread = [.. candidate.SpreadTerms.Select(term => spreadColumns.GetOrAdd(term, Expand))];
        if (mean.Contains(null) || spread.Contains(null)) return null;

        double[][] intercept = Given.Formula.HasIntercept ? [constant] : [];
        return new(
            [.. intercept, .. mean.SelectMany(columns => columns!)],
            [constant, .. spread.SelectMany(columns => columns!)],
            Given.FunctionOf(candidate),
            candidate.FittedSpread is not null);
    }

    /// <summary>
    /// The few rows that a wide gap parts from all the others in some predictor. A typo there would pass for a curve,
    /// and a true value says too little to choose one by.
    /// </summary>
    private static IEnumerable<int> IsolatedRows(Design given, Frame frame)
    {
        IEnumerable<Variable> numbers = given.Formula.Predictors.Where(variable => !frame.Data.IsCategory(variable));
        foreach (double[] values in numbers.Select(frame.Numbers))
        {
            (double least, double most) = Bulk(Sorting.Sorted(values));
            foreach (int row in Enumerable.Range(0, values.Length))
            {
                if (values[row] < least || values[row] > most) yield return row;
            }
        }
    }

    /// <summary>Up to the first gap, in either tail, that is twice as wide as all that lies within it.</summary>
    private static (double Least, double Most) Bulk(double[] sorted)
    {
        int low = 1 + sorted.Length / 50;
        int high = sorted.Length - 1 - low;
        if (sorted.Length < 12 || sorted[low] == sorted[high]) return (sorted[0], sorted[^1]);

        bool IsNear(double edge, double next)
        {
            if (Math.Abs(next - edge) <= 2 * (sorted[high] - sorted[low])) return true;

            // Skewed values, such as weights of animals, have gaps that are small in ratio.
            double least = Array.Find(sorted, value => value > 0);
            return sorted[low] >= 0 && next > edge && next / edge <= Math.Sqrt(sorted[high] / least);
        }

        while (high < sorted.Length - 1 && IsNear(sorted[high], sorted[high + 1])) high++;
        while (low > 0 && IsNear(sorted[low], sorted[low - 1])) low--;
        return (sorted[low], sorted[high]);
    }

    private static double[] Rescaled(double[] column)
    {
        Vectors.Rescale(column);
        return column;
    }

    private IEnumerable<(double, double)> LeftOut(Design design)
    {
        LeastSquares fit = design.LeastSquares;
        double sigma = Math.Sqrt(fit.SumOfSquares / (design.N - design.K));
        foreach (int row in rows)
        {
            double unit = fit.Unit / (design.RootWeights?[row] ?? 1);
            double freedom = design.Leverage[row] < Design.LeverageOne ? 1 - design.Leverage[row] : 0;
            yield return (unit * fit.Residuals[row] / freedom, unit * sigma / Math.Sqrt(freedom));
        }
    }

    private double[][] Own(IEnumerable<ModelColumn> columns, Term term) =>
        [.. columns.Where(column => column.Term == term).Select(column => Rescaled(column.ValuesAt!(rows)))];

    /// <summary>As the term is coded beside a constant and its own variables.</summary>
    private double[][]? Expand(Term term)
    {
        try
        {
            List<Term> terms = [.. term.Variables.Select(variable => new Term([variable])).Append(term).Distinct()];
            List<ModelColumn> columns = matrix.Expand(terms, hasIntercept: true).FindAll(each => each.Term == term);
            if (columns.Count is 0 or > MostColumnsOfTerm) return null;
            return [.. columns.Select(column => Rescaled(column.Values()))];
        }
        catch (HetTestException)
        {
            return null;
        }
    }
}
