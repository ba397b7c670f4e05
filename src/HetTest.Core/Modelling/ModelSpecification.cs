using HetTest.Core.Modelling.Formulas;

namespace HetTest.Core.Modelling;

/// <summary>
/// A model as one group's rows settled it, without those rows. It codes other rows in the same way: many as a
/// <see cref="Design"/>, or one as a <see cref="NewRow"/>.
/// </summary>
internal sealed class ModelSpecification
{
    private readonly Dictionary<string, int> numberPlaces;
    private readonly Dictionary<string, int> labelPlaces;
    private readonly Dictionary<string, IReadOnlyList<string>> levels = [];

    /// <param name="formula">The stored formula, parsed.</param>
    /// <param name="weight">The stored weight, parsed.</param>
    public ModelSpecification(StoredModel stored, Formula formula, Variable? weight)
    {
        Stored = stored;
        Formula = formula;
        Weight = weight;
        foreach (CategoryInput category in stored.Categories) levels[category.Name] = category.Levels;
        List<Variable> variables = weight is null ? [.. formula.Variables] : [.. formula.Variables, weight];
        IEnumerable<string> tested = variables.SelectMany(variable => variable.LevelTests).Select(test => test.Column);
        Labels = [.. levels.Keys.Union(tested)];
        labelPlaces = Places(Labels);
        numberPlaces = Places([.. Numbers.Select(input => input.Name)]);
        variables.ForEach(RequireInputs);

        IReadOnlyList<Term> varianceTerms = UsesFittedValues ? [] : formula.VarianceTerms ?? formula.Terms;
        List<ColumnDefinition> varianceColumns = new TermCoding(varianceTerms, hasIntercept: true, LevelsOf).Columns();
        if (UsesFittedValues) varianceColumns.Add(FittedValue);
        Mean = new(stored.Mean, new TermCoding(formula.Terms, formula.HasIntercept, LevelsOf).Columns());
        Variance = new(stored.Variance, varianceColumns);
        if (Variance.Kept is not [{ Term: null }, ..]) throw Damaged("its variance has no constant");
        Categories = [.. formula.Predictors.Where(IsCategory)];
        IEnumerable<Variable> numeric = formula.Predictors.Except(Categories.Where(category => category.IsPlain));
        PredictorPlaces = [.. numeric.SelectMany(variable => variable.NumericColumns).Distinct().Select(PlaceOfNumber)];
    }

    /// <summary>Stands among the variance's columns for the one that the fit itself supplies.</summary>
    public static ColumnDefinition FittedValue { get; } = new(ModelColumn.FittedName, null, [], []);

    public StoredModel Stored { get; }

    public Formula Formula { get; }

    public Variable? Weight { get; }

    public VarianceFunction Function => Stored.Function;

    public bool UsesFittedValues => Stored.UsesFittedValues;

    public ColumnLayout Mean { get; }

    public ColumnLayout Variance { get; }

    /// <summary>The columns that a new row gives as numbers: those of the response and the weight too.</summary>
    public IReadOnlyList<NumericInput> Numbers => Stored.Numbers;

    /// <summary>The columns that a new row gives as labels.</summary>
    public IReadOnlyList<string> Labels { get; }

    /// <summary>The places among <see cref="Numbers"/> of the columns that the predictors read.</summary>
    public IReadOnlyList<int> PredictorPlaces { get; }

    /// <summary>The predictors that are categories.</summary>
    public IReadOnlyList<Variable> Categories { get; }

    /// <summary>The baselines with which coefficients compare the other levels.</summary>
    public IReadOnlyList<Baseline> Baselines
    {
        get
        {
            IEnumerable<Variable> categories = Mean.CategoriesWithBaselines.Concat(Variance.CategoriesWithBaselines);
            IEnumerable<string> columns = categories.Where(category => category.IsPlain).Select(v => v.Columns[0]);
            return [.. columns.Distinct().Select(column => new Baseline(column, levels[column][0]))];
        }
    }

    /// <summary>Parses the stored texts, and runs nothing. Values that do not fit together are an InvalidFit.</summary>
    public static ModelSpecification Restore(StoredModel stored)
    {
        try
        {
            Variable? weight = stored.Weight is { } text ? ArithmeticParser.Parse(text, "-Weight", name => name) : null;
            return new(stored, FormulaParser.Restore(stored.Formula), weight);
        }
        catch (HetTestException error) when (error.Id != ErrorId.InvalidFit)
        {
            throw Damaged("its formula or its weight cannot be read", error);
        }
    }

    public static HetTestException Damaged(string cause, Exception? inner = null) =>
        new(ErrorId.InvalidFit, $"The fit is damaged: {cause}. Fit the model again.", inner);

    /// <summary>The design of any rows that have this model's inputs, with its levels and its columns.</summary>
    /// <param name="spareRows">How many more rows than coefficients the analysis needs.</param>
    public Design DesignFor(Frame frame, int spareRows) =>
        new(new MeanModel(frame, spareRows, this), Formula, Function, UsesFittedValues);

    public bool IsCategory(Variable variable) =>
        variable.IsCategory
        || variable.IsCondition
        || (variable.IsPlain && !numberPlaces.ContainsKey(variable.Columns[0]));

    /// <summary>The baseline first; null for a number.</summary>
    public IReadOnlyList<string>? LevelsOf(Variable variable)
    {
        if (variable.IsCondition) return Category.ConditionLevels;
        return IsCategory(variable) ? levels[variable.Columns[0]] : null;
    }

    /// <summary>A column's index among <see cref="Numbers"/>.</summary>
    public int PlaceOfNumber(string column) => numberPlaces[column];

    /// <summary>A column's index among <see cref="Labels"/>.</summary>
    public int PlaceOfLabel(string column) => labelPlaces[column];

    private static Dictionary<string, int> Places(IReadOnlyList<string> names)
    {
        Dictionary<string, int> places = [];
        for (int place = 0; place < names.Count; place++) places[names[place]] = place;
        return places;
    }

    private void RequireInputs(Variable variable)
    {
        bool isPredictor = variable != Formula.Response && !ReferenceEquals(variable, Weight);
        bool isDescribed = isPredictor && variable.IsPlain && IsCategory(variable)
            ? levels.TryGetValue(variable.Columns[0], out IReadOnlyList<string>? known) && known.Count > 0
            : variable.NumericColumns.All(numberPlaces.ContainsKey);
        if (!isDescribed) throw Damaged($"it does not describe the columns of {Wording.Quote(variable.Name)}");
    }
}
