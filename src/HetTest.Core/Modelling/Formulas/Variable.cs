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
        Columns = [.. NumericColumns.Union(LevelTests.Select(test => test.Column))];
    }

    public Expression Expression { get; }

    /// <summary>As results show it: without backquotes, unless only they tell it from another variable.</summary>
    public string Name { get; init; }

    /// <summary>As a formula has it.</summary>
    public string Text => IsCategory ? $"C({expressionText})" : expressionText;

    /// <summary>Whether it is a column that was declared a category, by C(column) or -Categorical.</summary>
    public bool IsCategory { get; init; }

    /// <summary>Whether it is a column as it stands, which may turn out to hold numbers or categories.</summary>
    public bool IsPlain => Expression is ColumnValue;

    /// <summary>Whether it is true or false. As a predictor it is then a category of two levels.</summary>
    public bool IsCondition => Expression.IsCondition;

    /// <summary>The columns it reads, by their names in the header.</summary>
    public IReadOnlyList<string> Columns { get; }

    /// <summary>The columns that it reads as numbers, if it is no category.</summary>
    public IReadOnlyList<string> NumericColumns { get; }

    public IReadOnlyList<LevelTest> LevelTests { get; }

    public static Variable Plain(string column, bool isCategory = false) =>
        new(new ColumnValue(column)) { IsCategory = isCategory };

    public bool Equals(Variable? other) => expressionText == other?.expressionText && IsCategory == other.IsCategory;

    public override int GetHashCode() => expressionText.GetHashCode();

    public override string ToString() => Text;
}
