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
        List<NumericInput> numbers = [];
        List<CategoryInput> categories = [];
        AddNumbers(formula.Response);
        foreach (Variable predictor in formula.Predictors)
        {
            if (predictor.IsCondition || !mean.Matrix.IsCategory(predictor)) AddNumbers(predictor);
            else AddCategory(predictor);
        }
        AddNumbers(mean.Weight);
        var transforms = formula.Variables.SelectMany(variable => variable.Transforms).GroupBy(each => each.Key);

        StoredModel stored = new(
            formula == frame.Data.Formula ? frame.Data.FormulaText : formula.Text,
            mean.Weight?.Text,
            numbers,
            categories,
            Describe(mean.Space, mean.Weighted),
            variance is null ? new([ModelColumn.InterceptName], []) : Describe(variance, values => values),
            function,
            usesFittedValues,
            frame.Data.Model.GroupBy,
            frame.GroupLevels,
            frame.Data.Request.Cells.MissingValues ?? [],
            [.. transforms.Select(same => new LearnedInput(same.Key, frame.Learned.ValuesOf(same.First())))]);
        return new(stored, formula, mean.Weight);

        void AddNumbers(Variable? variable)
        {
            foreach (string column in variable?.NumericColumns ?? [])
            {
                if (!numbers.Exists(input => input.Name == column)) numbers.Add(Describe(frame, column));
            }
        }

        // A column of text may stand both as g and as C(g).
        void AddCategory(Variable category)
        {
            string name = ModelSpecification.StoredName(category);
            if (categories.Exists(input => input.Name == name)) return;
            categories.Add(new(name, mean.Matrix.Categories(category).Levels));
        }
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
