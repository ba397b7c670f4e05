using HetTest.Core.Modelling;
using HetTest.Core.Numerics;

namespace HetTest.Core.Search;

/// <summary>What the spread may change with.</summary>
/// <param name="Centred">An orthonormal basis of the centred columns, on all the rows.</param>
/// <param name="Numbers">The columns that are not made of categories alone.</param>
/// <param name="Fitted">The fitted values, if they lie among the columns and deserve a look of their own.</param>
internal sealed record SpreadAxes(double[][] Centred, IReadOnlyList<ModelColumn> Numbers, Regressor? Fitted)
{
    public static SpreadAxes OfVariancePredictors(Subsample rows)
    {
        Design design = rows.Design;
        if (design.UsesFittedValues) return rows.IsFittedNoisy ? OfFittedValues(rows) : OfColumns(design, null);
        bool spansMean = design.Formula.VarianceTerms is not { } terms || design.Formula.Terms.All(terms.Contains);
        return OfColumns(design, spansMean ? rows.Fitted : null);
    }

    /// <summary>
    /// Skewed errors pull a weak mean towards the rows where they are large, which then seem to spread more. There the
    /// predictors themselves stand in for the fitted values.
    /// </summary>
    public static SpreadAxes OfFittedValues(Subsample rows)
    {
        Design onPredictors = rows.Design.With(new()).WithVarianceTerms(rows.Design.Formula.Terms);
        return rows.IsFittedNoisy && onPredictors.HasVariancePredictors
            ? OfColumns(onPredictors, null)
            : Along(rows.FittedColumn);
    }

    public static SpreadAxes Along(ModelColumn column)
    {
        double[] values = column.Values();
        Basis basis = Basis.WithConstant(values.Length);
        basis.TryAdd(values);
        return new([.. basis.Columns.Skip(1)], [column], null);
    }

    private static SpreadAxes OfColumns(Design design, Regressor? fitted) =>
        new(design.Z, [.. design.VarianceColumns.Where(z => !z.IsIndicator)], fitted);
}
