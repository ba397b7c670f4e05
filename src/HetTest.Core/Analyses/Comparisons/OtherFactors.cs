using HetTest.Core.Fitting;
using HetTest.Core.Input.Cells;
using HetTest.Core.Modelling;
using HetTest.Core.Modelling.Formulas;
using HetTest.Core.Numerics;

namespace HetTest.Core.Analyses.Comparisons;

/// <summary>
/// A comparison of levels counts all that varies within them as noise, even the other factors of an experiment. This
/// says that columns which the call did not name explain much of that, as far as their first rows show.
/// </summary>
/// <param name="Share">Of the variance within the levels.</param>
internal sealed record OtherFactors(IReadOnlyList<Variable> Factors, double Share, Formula Model) : Notice
{
    private const int MostFactors = 4;
    private const int MostLevels = 12;
    private const double LeastShare = 0.3;

    // For each factor to enter; and for one of them, after allowing for the columns that were tried.
    private const double Level = 0.05;
    private const double ClearLevel = 0.002;

    // A column that leaves less than this unexplained is the response in other units.
    private const double Duplicate = 1e-4;

    public override string Text =>
        $"{Share * 100:0}% of the variance within the levels goes with {Wording.List(Factors.Select(f => f.Name))}, " +
        "and counts as noise here. Measure-Spread compares the spreads without it: " +
        $"-Formula {CodeText.Literal(Model.Text)}.";

    /// <summary>By forward selection; null if they explain little.</summary>
    public static OtherFactors? Find(Frame frame, Variable category)
    {
        IReadOnlyList<Column> unused = frame.Data.Columns.Unused;
        if (unused.Count == 0 || frame.Data.Columns.IsStacked) return null;
        int known = unused.Min(column => column.Count);
        int[] first = [.. Enumerable.Range(0, frame.Count).Where(row => frame.SourceRow(row) <= known)];
        int[] rows = Array.ConvertAll(first, row => frame.SourceRow(row) - 1);
        int[] all = frame.Categories(category).Codes;
        int[] codes = Array.ConvertAll(first, row => all[row]);
        if (2 * codes.Distinct().Count() >= rows.Length) return null;

        double[] residuals = frame.Part(first).Numbers(frame.Data.Formula.Response!);
        Vectors.Rescale(residuals);
        Basis basis = new(rows.Length);
        foreach (double[] marks in Marks(codes)) basis.TryAdd(marks);
        basis.Project(residuals);
        double total = Vectors.Dot(residuals, residuals);

        var open = unused.Select(column => (column.Name, Columns: ColumnsOf(column, rows))).ToList();
        List<Variable> factors = [];
        bool isClear = false;
        while (factors.Count < MostFactors && open.Count > 0)
        {
            List<double> pValues = open.ConvertAll(each => PValue(each.Columns, basis, residuals));
            int best = pValues.IndexOf(pValues.Min());

            // The first of several strong factors is hidden by the others, so only one of them need be clear.
            if (!(pValues[best] < Level)) break;
            isClear |= pValues[best] * open.Count < ClearLevel;
            foreach (double[] column in open[best].Columns) basis.TryAdd([.. column]);
            basis.Project(residuals);
            factors.Add(Variable.Plain(open[best].Name));
            open.RemoveAt(best);
        }

        double share = 1 - Vectors.Dot(residuals, residuals) / total;
        if (!isClear || share < LeastShare) return null;
        Formula formula = frame.Data.Formula;
        Term[] terms = [.. formula.Terms, .. factors.Select(factor => new Term([factor]))];
        return new(factors, share, formula with { Terms = terms, VarianceTerms = formula.Terms });
    }

    private static IEnumerable<double[]> Marks(int[] codes) =>
        codes.Distinct().Select(level => Array.ConvertAll(codes, code => code == level ? 1.0 : 0));

    /// <summary>None for a column with gaps, or with a word for nearly every row.</summary>
    private static double[][] ColumnsOf(Column column, int[] rows)
    {
        if (column.IsText && column.Labels.Count > MostLevels) return [];
        if (column.IsText) return [.. Marks(Array.ConvertAll(rows, column.CodeAt))];
        double[] values = Array.ConvertAll(rows, row => column.ValueAt(row));
        return values.All(value => double.IsFinite(value)) ? [values] : [];
    }

    private static double PValue(double[][] columns, Basis basis, double[] residuals)
    {
        Basis added = new(residuals.Length);
        foreach (double[] column in columns)
        {
            double[] rest = [.. column];
            Vectors.Rescale(rest);
            double length = Vectors.Norm(rest);
            basis.Project(rest);
            added.TryAdd(rest, 100 * length);
        }
        double explained = HatProducts.Explained(added.Columns, residuals);
        double unexplained = Vectors.Dot(residuals, residuals) - explained;
        int degrees = residuals.Length - basis.Rank - added.Rank;
        bool isTestable = added.Rank > 0 && degrees > 1 && unexplained > Duplicate * explained;
        return isTestable ? FTest.Of(explained, added.Rank, unexplained, degrees).UpperTail : 1;
    }
}
