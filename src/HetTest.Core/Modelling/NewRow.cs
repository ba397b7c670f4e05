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
    private readonly int[] codes = model.Categories.Count == 0 ? [] : new int[model.Categories.Count];

    public override int Count => 1;

    /// <summary>Whether a column that the predictors read lies outside its range in the fit's rows.</summary>
    public bool IsExtrapolated
    {
        get
        {
            for (int j = 0; j < model.PredictorPlaces.Count; j++)
            {
                int place = model.PredictorPlaces[j];
                NumericInput input = model.Numbers[place];
                if (numbers[place] < input.Least || numbers[place] > input.Most) return true;
            }
            return false;
        }
    }

    /// <summary>Whether it has every cell that the response reads.</summary>
    public bool HasResponse
    {
        get
        {
            if (model.Formula.Response is not { } response) return false;
            for (int j = 0; j < response.NumericColumns.Count; j++)
            {
                if (double.IsNaN(numbers[model.PlaceOfNumber(response.NumericColumns[j])])) return false;
            }
            return response.LevelTests.Count == 0 || response.LevelTests.All(HasLabel);
        }
    }

    /// <summary>x, in the order of the mean's coefficients.</summary>
    public double[] MeanVector()
    {
        CodeCategories();
        return model.Mean.Values(column => ValueOf(column, takesLogarithms: false), sourceRow);
    }

    /// <summary>[1, z], in the order of the variance's coefficients, with logarithms taken for Power.</summary>
    /// <param name="fitted">The row's fitted value, for a variance that depends on it.</param>
    public double[] VarianceVector(double fitted)
    {
        bool isPower = model.Function.Kind == VarianceKind.Power;
        CodeCategories();
        double VarianceValue(ColumnDefinition column)
        {
            if (!ReferenceEquals(column, ModelSpecification.FittedValue)) return ValueOf(column, isPower);
            return isPower ? TakeLogarithms([fitted], () => $"the {ModelColumn.FittedName}")[0] : fitted;
        }

        return model.Variance.Values(VarianceValue, sourceRow);
    }

    /// <summary>What is added to x′β; 0 if the formula has no offset.</summary>
    public double Offset() => Offset(model.Formula)?[0] ?? 0;

    /// <summary>1 if the model has no weight.</summary>
    public double Weight() => model.Weight is { } weight ? PositiveNumbers(weight, "The weight")[0] : 1;

    /// <summary>On the scale of the model; null if the row has none.</summary>
    public double? Response() => HasResponse ? Number(model.Formula.Response!) : null;

    public double Number(Variable variable) => variable.IsPlain ? Number(variable.Columns[0]) : Numbers(variable)[0];

    public override int SourceRow(int index) => sourceRow;

    public override double[] Numbers(string column) => [Number(column)];

    public override double[] Indicator(string column, string level) => [Label(column) == level ? 1 : 0];

    public override ColumnMaker MakerOf(Transform transform) => model.Learned.MakerOf(transform);

    private double Number(string column)
    {
        double value = numbers[model.PlaceOfNumber(column)];
        if (double.IsFinite(value)) return value;
        throw double.IsNaN(value) ? Missing(column) : Infinite(column, 0);
    }

    private string Label(string column) => labels[model.PlaceOfLabel(column)] ?? throw Missing(column);

    private bool HasLabel(LevelTest test) => labels[model.PlaceOfLabel(test.Column)] is not null;

    /// <summary><see cref="ColumnDefinition.Values"/> without its arrays. It is left to word the faults.</summary>
    private double ValueOf(ColumnDefinition column, bool takesLogarithms)
    {
        double value = 1;
        for (int j = 0; j < column.Numbers.Count; j++) value *= Number(column.Numbers[j]);
        if (takesLogarithms && column.Numbers.Count > 0) value = Math.Log(value);
        if (!double.IsFinite(value)) return column.Values(this, category => [CodeOf(category)], takesLogarithms)[0];
        for (int j = 0; j < column.Levels.Count; j++)
        {
            if (CodeOf(column.Levels[j].Category) != column.Levels[j].Code) return 0;
        }
        return value;
    }

    /// <summary>Codes them all, since a category that had one level has no column to refuse another.</summary>
    private void CodeCategories()
    {
        for (int j = 0; j < codes.Length; j++) codes[j] = FindCode(model.Categories[j]);
    }

    private int CodeOf(Variable category)
    {
        int place = 0;
        while (!model.Categories[place].Equals(category)) place++;
        return codes[place];
    }

    private int FindCode(Variable category)
    {
        if (category.IsCondition) return ConditionCodes(category)[0];
        string label = category.IsPlain
            ? Label(category.Columns[0])
            : string.Join(Combination.Separator, category.Columns.Select(Label));
        IReadOnlyList<string> levels = model.LevelsOf(category)!;
        for (int code = 0; code < levels.Count; code++)
        {
            if (levels[code] == label) return code;
        }
        throw LevelNames.Unseen(Place(category.IsPlain ? category.Columns[0] : category.Name, 0), label, levels);
    }

    private HetTestException Missing(string column) => new(ErrorId.MissingCell,
        $"The model needs a value in {Place(column, 0)}, which is missing. Fill it in, or remove the row.");
}
