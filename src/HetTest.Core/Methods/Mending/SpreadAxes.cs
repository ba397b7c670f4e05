using HetTest.Core.Modelling;
using HetTest.Core.Numerics;

namespace HetTest.Core.Methods.Mending;

/// <summary>What the spread may change with.</summary>
/// <param name="Centred">An orthonormal basis of the centred columns, on all the rows.</param>
/// <param name="Numbers">The columns that are not made of categories alone.</param>
/// <param name="Fitted">The fitted values, if they lie among the columns and deserve a look of their own.</param>
internal sealed record SpreadAxes(
    double[][] Centred,
    IReadOnlyList<ModelColumn> Numbers,
    Func<IReadOnlyList<Category>> Categories,
    Regressor? Fitted)
{
    public static SpreadAxes OfVariancePredictors(Design design)
    {
        Regressors regressors = Mender.For(design).Regressors;
        if (design.UsesFittedValues) return regressors.IsFittedNoisy ? OfFittedValues(design) : OfColumns(design, null);
        bool spansMean = design.Formula.VarianceTerms is not { } terms || design.Formula.Terms.All(terms.Contains);
        return OfColumns(design, spansMean ? regressors.Fitted : null);
    }

    /// <summary>
    /// Skewed errors pull a weak mean towards the rows where they are large, which then seem to spread more. There the
    /// predictors themselves stand in for the fitted values.
    /// </summary>
    public static SpreadAxes OfFittedValues(Design design)
    {
        Regressors regressors = Mender.For(design).Regressors;
        Design onPredictors = design.With(new()).WithVarianceTerms(design.Formula.Terms);
        return regressors.IsFittedNoisy && onPredictors.HasVariancePredictors
            ? OfColumns(onPredictors, null)
            : Along(regressors.FittedColumn);
    }

    public static SpreadAxes Along(ModelColumn column)
    {
        double[] values = column.Values();
        Basis basis = Basis.WithConstant(values.Length);
        basis.TryAdd(values);
        return new([.. basis.Columns.Skip(1)], [column], () => [], null);
    }

    private static SpreadAxes OfColumns(Design design, Regressor? fitted) =>
        new(design.Z, [.. design.VarianceColumns.Where(z => !z.IsIndicator)], design.VarianceCategories, fitted);
}
