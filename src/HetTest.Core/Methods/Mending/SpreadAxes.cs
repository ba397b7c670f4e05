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
        bool spansMean = !design.UsesFittedValues && design.Formula.Terms.All(design.VarianceTerms.Contains);
        return new(
            design.Z,
            [.. design.VarianceColumns.Where(column => !column.IsIndicator)],
            design.VarianceCategories,
            spansMean ? Mender.For(design).Regressors.Fitted : null);
    }

    public static SpreadAxes Along(ModelColumn column)
    {
        double[] values = column.Values();
        Basis basis = Basis.WithConstant(values.Length);
        basis.TryAdd(values);
        return new([.. basis.Columns.Skip(1)], [column], () => [], null);
    }
}
