using HetTest.Core.Input.Cells;
using HetTest.Core.Modelling.Formulas;
using HetTest.Core.Numerics;

namespace HetTest.Core.Modelling;

/// <summary>All that a <see cref="ModelSpecification"/> is, as texts and numbers that a file can hold.</summary>
/// <param name="Formula">As <see cref="Formulas.Formula.Text"/> writes it.</param>
/// <param name="Weight">A column or a calculation, as a formula has it.</param>
/// <param name="Numbers">The columns that the formula and the weight read as numbers.</param>
/// <param name="Categories">The columns that the formula reads as categories, and its interaction() terms.</param>
/// <param name="Variance">The constant first; and alone, if the variance is constant.</param>
/// <param name="GroupLevels">This group's level in each of the <paramref name="GroupColumns"/>.</param>
/// <param name="MissingValues">The markers of -MissingValue.</param>
internal sealed record StoredModel(
    string Formula,
    string? Weight,
    IReadOnlyList<NumericInput> Numbers,
    IReadOnlyList<CategoryInput> Categories,
    StoredColumns Mean,
    StoredColumns Variance,
    VarianceFunction Function,
    bool UsesFittedValues,
    IReadOnlyList<string> GroupColumns,
    IReadOnlyList<string> GroupLevels,
    IReadOnlyList<string> MissingValues,
    IReadOnlyList<LearnedInput> Learned);

/// <summary>What a transform learned from the rows.</summary>
/// <param name="Name">The call, as the formula has it.</param>
internal sealed record LearnedInput(string Name, double[] Values);

/// <summary>A column of numbers: how it was written, and its range in the rows that were used.</summary>
internal sealed record NumericInput(string Name, CellFormat Format, double Least, double Most);

/// <param name="Levels">The baseline first.</param>
internal sealed record CategoryInput(string Name, IReadOnlyList<string> Levels);

/// <param name="Kept">The names of the columns that have coefficients, in the order of those.</param>
internal sealed record StoredColumns(IReadOnlyList<string> Kept, IReadOnlyList<RedundantColumn> LeftOut);

/// <summary>
/// A column that, in the rows used, was a combination of the kept ones. The fit says nothing of a row where it is not,
/// such as one with two levels that never met.
/// </summary>
/// <param name="Combination">One factor for each kept column.</param>
/// <param name="Size">Its largest absolute value, against which rounding is judged.</param>
internal sealed record RedundantColumn(string Name, IReadOnlyList<double> Combination, double Size);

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
