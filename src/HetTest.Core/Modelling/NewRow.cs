using HetTest.Core.Modelling.Formulas;

namespace HetTest.Core.Modelling;

/// <summary>
/// One row, coded as a specification's own rows were. A missing cell is an error only for what needs it. It keeps the
/// arrays and not their values, so a search may change a number and ask again.
/// </summary>
/// <param name="numbers">One for each of the specification's Numbers; NaN if missing.</param>
/// <param name="labels">One for each of its Labels; null if missing.</param>
/// <param name="sourceRow">The row's number, for errors.</param>
internal sealed class NewRow(ModelSpecification model, double[] numbers, string?[] labels, int sourceRow) : ModelRows
{
    public override int Count => 1;

    /// <summary>Whether a column that the predictors read lies outside its range in the fit's rows.</summary>
    public bool IsExtrapolated =>
        model.PredictorPlaces.Any(j => numbers[j] < model.Numbers[j].Least || numbers[j] > model.Numbers[j].Most);

    /// <summary>x, in the order of the mean's coefficients.</summary>
    public double[] MeanVector()
    {
        Func<Variable, int[]> codesOf = CodeCategories();
        return model.Mean.Values(column => column.Values(this, codesOf, takesLogarithms: false)[0], sourceRow);
    }

    /// <summary>[1, z], in the order of the variance's coefficients, with logarithms taken for Power.</summary>
    /// <param name="fitted">The row's fitted value, for a variance that depends on it.</param>
    public double[] VarianceVector(double fitted)
    {
        bool isPower = model.Function.Kind == VarianceKind.Power;
        Func<Variable, int[]> codesOf = CodeCategories();
        double ValueOf(ColumnDefinition column)
        {
            bool isFitted = ReferenceEquals(column, ModelSpecification.FittedValue);
            if (!isFitted) return column.Values(this, codesOf, isPower)[0];
            return isPower ? TakeLogarithms([fitted], () => $"the {ModelColumn.FittedName}")[0] : fitted;
        }

        return model.Variance.Values(ValueOf, sourceRow);
    }

    /// <summary>1 if the model has no weight.</summary>
    public double Weight() => model.Weight is { } weight ? PositiveNumbers(weight, "The weight")[0] : 1;

    /// <summary>On the scale of the model; null if the row has none.</summary>
    public double? Response()
    {
        if (model.Formula.Response is not { } response) return null;
        bool isMissing = response.NumericColumns.Any(column => double.IsNaN(numbers[model.PlaceOfNumber(column)]))
            || response.LevelTests.Any(test => labels[model.PlaceOfLabel(test.Column)] is null);
        return isMissing ? null : Numbers(response)[0];
    }

    public override int SourceRow(int index) => sourceRow;

    public override double[] Numbers(string column)
    {
        double value = numbers[model.PlaceOfNumber(column)];
        if (double.IsFinite(value)) return [value];
        throw double.IsNaN(value) ? Missing(column) : Infinite(column, 0);
    }

    public override double[] Indicator(string column, string level) => [Label(column) == level ? 1 : 0];

    private string Label(string column) => labels[model.PlaceOfLabel(column)] ?? throw Missing(column);

    /// <summary>Codes them all, since a category that had one level has no column to refuse another.</summary>
    private Func<Variable, int[]> CodeCategories()
    {
        if (model.Categories.Count == 0) return _ => [];
        Dictionary<Variable, int[]> codes = model.Categories.ToDictionary(category => category, Codes);
        return category => codes[category];
    }

    private int[] Codes(Variable category)
    {
        if (category.IsCondition) return ConditionCodes(category);
        string column = category.Columns[0];
        string label = Label(column);
        IReadOnlyList<string> levels = model.LevelsOf(category)!;
        for (int code = 0; code < levels.Count; code++)
        {
            if (levels[code] == label) return [code];
        }
        throw LevelNames.Unseen(Place(column, 0), label, levels);
    }

    private HetTestException Missing(string column) => new(ErrorId.MissingCell,
        $"The model needs a value in {Place(column, 0)}, which is missing. Fill it in, or remove the row.");
}
