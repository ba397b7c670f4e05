using HetTest.Core.Modelling.Formulas;
using HetTest.Core.Numerics;

namespace HetTest.Core.Modelling;

/// <summary>Takes down what a design's rows settled.</summary>
internal static class SpecificationWriter
{
    /// <param name="variance">Null for a constant variance.</param>
    public static ModelSpecification Write(
        MeanModel mean,
        Formula formula,
        ColumnSpace? variance,
        VarianceFunction function,
        bool usesFittedValues)
    {
        Frame frame = mean.Frame;
        List<Variable> categories = [.. formula.Predictors.Where(v => v.IsPlain && mean.Matrix.IsCategory(v))];
        IEnumerable<Variable> numeric = formula.Variables.Except(categories).Append(mean.Weight).OfType<Variable>();
        IEnumerable<string> numberColumns = numeric.SelectMany(variable => variable.NumericColumns).Distinct();
        IEnumerable<Category> coded = categories.Select(mean.Matrix.Categories);
        StoredModel stored = new(
            ReferenceEquals(formula, frame.Data.Formula) ? frame.Data.FormulaText : formula.Text,
            mean.Weight?.Text,
            [.. numberColumns.Select(column => Describe(frame, column))],
            [.. coded.Select(category => new CategoryInput(category.Name, category.Levels))],
            Describe(mean.Space, mean.Weighted),
            variance is null ? new([ModelColumn.InterceptName], []) : Describe(variance, values => values),
            function,
            usesFittedValues,
            frame.Data.Model.GroupBy,
            frame.GroupLevels,
            frame.Data.Request.Cells.MissingValues ?? []);
        return new(stored, formula, mean.Weight);
    }

    private static NumericInput Describe(Frame frame, string column)
    {
        (double least, double most) = frame.Range(column);
        return new(column, frame.Data.Find(column).Format ?? new(), least, most);
    }

    /// <param name="transform">What was done to each column before it entered the basis.</param>
    private static StoredColumns Describe(ColumnSpace space, Func<double[], double[]> transform)
    {
        RedundantColumn Redundant(ModelColumn column)
        {
            double[] values = column.Values();
            double size = Vectors.MaxAbs(values);
            return new(column.Name, space.Basis.Coefficients(space.Basis.Project(transform(values))), size);
        }

        return new([.. space.Columns.Select(column => column.Name)], [.. space.LeftOut.Select(Redundant)]);
    }
}
