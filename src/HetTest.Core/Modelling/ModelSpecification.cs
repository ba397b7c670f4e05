using HetTest.Core.Modelling.Formulas;

namespace HetTest.Core.Modelling;

/// <summary>
/// A model as one group's rows settled it, without those rows. It codes other rows in the same way: many as a
/// <see cref="Design"/>, or one as a <see cref="NewRow"/>.
/// Every fit makes one and few are used, so what follows from the stored values is worked out on first use.
/// </summary>
/// <param name="formula">The stored formula, parsed.</param>
/// <param name="weight">The stored weight, parsed.</param>
internal sealed class ModelSpecification(StoredModel stored, Formula formula, Variable? weight)
{
    /// <summary>Stands among the variance's columns for the one that the fit itself supplies.</summary>
    public static ColumnDefinition FittedValue { get; } = new(ModelColumn.FittedName, null, [], []);

    public StoredModel Stored => stored;

    public Formula Formula => formula;

    public Variable? Weight => weight;

    public VarianceFunction Function => Stored.Function;

    public bool UsesFittedValues => Stored.UsesFittedValues;

    public ColumnLayout Mean =>
        field ??= new(stored.Mean, new TermCoding(formula.Terms, formula.HasIntercept, LevelsOf).Columns());

    public ColumnLayout Variance => field ??= new(stored.Variance, VarianceCandidates());

    /// <summary>The columns that a new row gives as numbers: those of the response and the weight too.</summary>
    public IReadOnlyList<NumericInput> Numbers => Stored.Numbers;

    /// <summary>The columns that a new row gives as labels.</summary>
    public IReadOnlyList<string> Labels => field ??=
        [.. Categories.Where(v => v.IsPlain).Select(StoredName).Union(Variables.SelectMany(v => v.LabelColumns))];

    public LearnedValues Learned => field ??= new(transform => StoredValues(transform)!);

    /// <summary>The places among <see cref="Numbers"/> of the columns that the predictors read.</summary>
    public IReadOnlyList<int> PredictorPlaces => field ??= [.. PredictorColumns.Select(PlaceOfNumber)];

    /// <summary>The predictors that are categories.</summary>
    public IReadOnlyList<Variable> Categories => field ??= [.. formula.Predictors.Where(IsCategory)];

    /// <summary>The baselines with which coefficients compare the other levels.</summary>
    public IReadOnlyList<Baseline> Baselines
    {
        get
        {
            IEnumerable<Variable> categories = Mean.CategoriesWithBaselines.Concat(Variance.CategoriesWithBaselines);
            IEnumerable<string> columns = categories.Where(category => category.IsPlain).Select(v => v.Columns[0]);
            return [.. columns.Distinct().Select(column => new Baseline(column, LevelsOf(column)[0]))];
        }
    }

    /// <summary>Those of the formula, and the weight.</summary>
    public IEnumerable<Variable> Variables => weight is null ? formula.Variables : formula.Variables.Append(weight);

    private IEnumerable<string> PredictorColumns =>
        formula.Predictors.Where(v => !(v.IsPlain && IsCategory(v))).SelectMany(v => v.NumericColumns).Distinct();

    private Dictionary<string, int> NumberPlaces => field ??= Places([.. Numbers.Select(input => input.Name)]);

    private Dictionary<string, int> CategoryPlaces => field ??= Places([.. stored.Categories.Select(c => c.Name)]);

    private Dictionary<string, int> LabelPlaces => field ??= Places(Labels);

    /// <summary>Parses the stored texts, and runs nothing. Values that do not fit together are an InvalidFit.</summary>
    public static ModelSpecification Restore(StoredModel stored)
    {
        try
        {
            bool piIsNumber = !stored.Numbers.Any(input => input.Name == Constant.Pi.Text);
            Variable? weight = stored.Weight is { } text
                ? ArithmeticParser.Parse(text, "-Weight", name => name, piIsNumber)
                : null;
            ModelSpecification model = new(stored, FormulaParser.Restore(stored.Formula, piIsNumber), weight);
            model.Validate();
            return model;
        }
        catch (HetTestException error) when (error.Id != ErrorId.InvalidFit)
        {
            throw Damaged("its formula or its weight cannot be read", error);
        }
    }

    /// <summary>What a category's levels are filed under: its column, or its call of interaction().</summary>
    public static string StoredName(Variable category) => category.IsPlain ? category.Columns[0] : category.Text;

    public static HetTestException Damaged(string cause, Exception? inner = null) =>
        new(ErrorId.InvalidFit, $"The fit is damaged: {cause}. Fit the model again.", inner);

    /// <summary>The design of any rows that have this model's inputs, with its levels and its columns.</summary>
    /// <param name="spareRows">How many more rows than coefficients the analysis needs.</param>
    public Design DesignFor(Frame frame, int spareRows) =>
        new(new MeanModel(frame.Following(this), Formula, spareRows, this), Formula, Function, UsesFittedValues);

    public bool IsCategory(Variable variable) =>
        variable.IsCategory
        || variable.IsCondition
        || (variable.IsPlain && !NumberPlaces.ContainsKey(variable.Columns[0]));

    /// <summary>The baseline first; null for a number.</summary>
    public IReadOnlyList<string>? LevelsOf(Variable variable)
    {
        if (variable.IsCondition) return Category.ConditionLevels;
        return IsCategory(variable) ? LevelsOf(StoredName(variable)) : null;
    }

    /// <summary>A column's index among <see cref="Numbers"/>.</summary>
    public int PlaceOfNumber(string column) => NumberPlaces[column];

    /// <summary>A column's index among <see cref="Labels"/>.</summary>
    public int PlaceOfLabel(string column) => LabelPlaces[column];

    private static Dictionary<string, int> Places(IReadOnlyList<string> names)
    {
        Dictionary<string, int> places = [];
        for (int place = 0; place < names.Count; place++) places[names[place]] = place;
        return places;
    }

    private IReadOnlyList<string> LevelsOf(string name) => stored.Categories[CategoryPlaces[name]].Levels;

    private double[]? StoredValues(Transform transform) =>
        stored.Learned.FirstOrDefault(input => input.Name == transform.Key)?.Values;

    private List<ColumnDefinition> VarianceCandidates() => UsesFittedValues
        ? [ColumnDefinition.Intercept, FittedValue]
        : new TermCoding(formula.VarianceTerms ?? formula.Terms, hasIntercept: true, LevelsOf).Columns();

    private void Validate()
    {
        bool repeatsCategory = stored.Categories.GroupBy(input => input.Name).Any(same => same.Count() > 1);
        if (repeatsCategory) throw Damaged("it describes a category twice");
        foreach (Variable variable in Variables) RequireInputs(variable);
        if (Mean.Kept.Count == 0 && formula.HasIntercept) throw Damaged("its mean has no columns");
        if (Variance.Kept is not [{ Term: null }, ..]) throw Damaged("its variance has no constant");
    }

    private void RequireInputs(Variable variable)
    {
        bool isPredictor = variable != Formula.Response && !ReferenceEquals(variable, Weight);
        bool isDescribed = isPredictor && !variable.IsCondition && IsCategory(variable)
            ? stored.Categories.Any(input => input.Name == StoredName(variable) && input.Levels.Count > 0)
            : variable.NumericColumns.All(NumberPlaces.ContainsKey);
        if (!isDescribed) throw Damaged($"it does not describe the columns of {Wording.Quote(variable.Name)}");
        foreach (Transform transform in variable.Transforms)
        {
            if (StoredValues(transform) is { } values && transform.CanHaveLearned(values)) continue;
            throw Damaged($"it lacks what {Wording.Quote(transform.Key)} learned from the rows");
        }
    }
}
