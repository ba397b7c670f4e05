namespace HetTest.Core.Modelling.Formulas;

/// <summary>A column, or a calculation on columns, that a model uses.</summary>
internal sealed record Variable
{
    private readonly string expressionText;

    public Variable(Expression expression)
    {
        Expression = expression;
        expressionText = expression.Text;
        Name = expression.Write(column => column);
        NumericColumns = [.. expression.Parts.OfType<ColumnValue>().Select(value => value.Column).Distinct()];
        LevelTests = [.. expression.Parts.OfType<LevelTest>()];
        LabelColumns = (expression as Combination)?.Columns ?? [.. LevelTests.Select(test => test.Column).Distinct()];
        Columns = [.. NumericColumns.Union(LabelColumns)];
    }

    public Expression Expression { get; }

    /// <summary>As results show it: without backquotes, unless only they tell it from another variable.</summary>
    public string Name { get; init; }

    /// <summary>As a formula has it.</summary>
    public string Text => this switch
    {
        { Baseline: { } level } => $"relevel({expressionText},ref={FormulaScanner.Enclose(level, '"')})",
        { IsCategory: true, IsPlain: true } => $"C({expressionText})",
        _ => expressionText,
    };

    /// <summary>Whether it was declared a category, by C(), relevel(), interaction() or -Categorical.</summary>
    public bool IsCategory { get; init; }

    /// <summary>The level that relevel() names, as it was typed.</summary>
    public string? Baseline { get; init; }

    /// <summary>Whether it is a column as it stands, which may turn out to hold numbers or categories.</summary>
    public bool IsPlain => Expression is ColumnValue;

    /// <summary>Whether it is true or false. As a predictor it is then a category of two levels.</summary>
    public bool IsCondition => Expression.IsCondition;

    /// <summary>The columns it reads, by their names in the header.</summary>
    public IReadOnlyList<string> Columns { get; }

    /// <summary>The columns that it reads as numbers, if it is no category.</summary>
    public IReadOnlyList<string> NumericColumns { get; }

    /// <summary>The columns whose levels it tests or combines.</summary>
    public IReadOnlyList<string> LabelColumns { get; }

    public IReadOnlyList<LevelTest> LevelTests { get; }

    /// <summary>Its parts that learn from the rows.</summary>
    public IEnumerable<Transform> Transforms => Expression.Parts.OfType<Transform>();

    public static Variable Plain(string column, bool isCategory = false) =>
        new(new ColumnValue(column)) { IsCategory = isCategory };

    /// <summary>A number for each column of a curve such as spline(x, 3). Any other number is its own.</summary>
    public IReadOnlyList<Variable> Components()
    {
        if (Expression is not Transform { Width: > 1 } curve) return [this];
        Variable Component(int column) => new(new TransformColumn(curve, column)) { Name = $"{Name}{column + 1}" };
        return [.. Enumerable.Range(0, curve.Width).Select(Component)];
    }

    public bool Equals(Variable? other) =>
        expressionText == other?.expressionText && IsCategory == other.IsCategory && Baseline == other.Baseline;

    public override int GetHashCode() => expressionText.GetHashCode();

    public override string ToString() => Text;
}
