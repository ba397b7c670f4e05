using HetTest.Core.Modelling.Formulas;

namespace HetTest.Core.Modelling;

/// <summary>Makes the columns of terms on a frame's rows, and keeps each category's codes for all of them.</summary>
/// <param name="given">The specification whose levels to use, in place of those that the rows have.</param>
internal sealed class ModelMatrix(Frame frame, ModelSpecification? given)
{
    private readonly Dictionary<Variable, Category> categories = [];

    /// <param name="constants">How many constant columns there are besides <paramref name="columns"/>.</param>
    public static void CheckSize(long columns, int rows, string subject, string remedy, int constants = 0)
    {
        long most = Math.Min(Limits.ModelColumns, Limits.DesignCells / rows - constants);
        if (columns <= most) return;
        string besides = constants > 0 ? " besides the constant" : "";
        throw new HetTestException(ErrorId.LimitExceeded,
            $"{subject} more than {most} columns{besides}, which is the limit for {Wording.Count(rows, "row")}. " +
            remedy);
    }

    /// <param name="takesLogarithms">For the Power variance function: the log of each term's numeric part.</param>
    public List<ModelColumn> Expand(IReadOnlyList<Term> terms, bool hasIntercept, bool takesLogarithms = false)
    {
        List<ColumnDefinition> definitions = new TermCoding(terms, hasIntercept, LevelsOf).Columns();
        int constants = hasIntercept ? 1 : 0;
        const string Remedy = "Use fewer predictors, levels or interactions.";
        CheckSize(definitions.Count - constants, frame.Count, "The model has", Remedy, constants);
        Func<Variable, int[]> codesOf = variable => Categories(variable).Codes;
        return definitions.ConvertAll(definition =>
            new ModelColumn(definition.Name, () => definition.Values(frame, codesOf, takesLogarithms), definition)
            {
                ValuesAt = rows =>
                    definition.Values(frame.Part(rows), variable => Pick(codesOf(variable), rows), takesLogarithms),
            });
    }

    public bool IsCategory(Variable variable) => given?.IsCategory(variable) ?? frame.Data.IsCategory(variable);

    public List<Variable> CategoriesIn(IReadOnlyList<Term> terms) =>
        [.. terms.SelectMany(term => term.Variables).Where(IsCategory).Distinct()];

    public Category Categories(Variable variable)
    {
        lock (categories)
        {
            if (!categories.ContainsKey(variable)) categories.Add(variable, Code(variable));
            return categories[variable];
        }
    }

    /// <summary>On the terms' categories that have one level, or lack the baseline that was asked for.</summary>
    public IEnumerable<Notice> NotesOn(IReadOnlyList<Term> terms)
    {
        foreach (Category category in CategoriesIn(terms).Select(Categories))
        {
            if (category.Levels.Length == 1)
            {
                yield return new Notice($"{IsConstant(category)} It has no effect in this group.");
            }
            else if (frame.Data.Baselines.TryGetValue(category.Name, out string? asked) && asked != category.Levels[0])
            {
                yield return new Notice(
                    $"No row used here has the level {Wording.Quote(asked)}, so the baseline of " +
                    $"{Wording.Quote(category.Name)} is {Wording.Quote(category.Levels[0])}.");
            }
        }
    }

    private static int[] Pick(int[] codes, int[] rows) => Array.ConvertAll(rows, row => codes[row]);

    private static string IsConstant(Category category) =>
        $"Category {Wording.Quote(category.Name)} is constant: every row is {Wording.Quote(category.Levels[0])}.";

    private string[]? LevelsOf(Variable variable) => IsCategory(variable) ? Categories(variable).Levels : null;

    private Category Code(Variable variable)
    {
        if (!variable.IsCondition && given?.LevelsOf(variable) is { } levels) return frame.Categories(variable, levels);
        Category category = frame.Categories(variable);
        if (category.Levels.Length > 1 || frame.Group is not null) return category;
        throw new HetTestException(ErrorId.ConstantPredictor, $"{IsConstant(category)} Leave it out of the model.");
    }
}

/// <summary>Expands terms into the definitions of columns, coding categories as R's model.matrix does.</summary>
/// <param name="levelsOf">Gives a category's levels, the baseline first; null for a variable that is a number.</param>
internal sealed class TermCoding(
    IReadOnlyList<Term> terms,
    bool hasIntercept,
    Func<Variable, IReadOnlyList<string>?> levelsOf)
{
    /// <summary>The constant first, if there is one. It stops soon after the limit on columns is passed.</summary>
    public List<ColumnDefinition> Columns()
    {
        List<ColumnDefinition> columns = hasIntercept ? [ColumnDefinition.Intercept] : [];
        foreach (Term term in terms)
        {
            if (columns.Count > Limits.ModelColumns + 1) break;
            columns.AddRange(ColumnsOf(term));
        }
        return columns;
    }

    /// <summary>With the constant, spline(x, 3) spans x, and so do the other transforms.</summary>
    private static bool IsCurveOf(Term term, Variable number) =>
        term.Variables is [{ Expression: Transform curve }] && curve.X.Text == number.Text;

    private static string Joined(string start, string part) => start.Length == 0 ? part : $"{start}:{part}";

    private static IEnumerable<ColumnDefinition> WithNumbers(List<ColumnDefinition> columns, Variable variable) =>
        from number in variable.Components()
        from column in columns
        select column with { Name = Joined(column.Name, number.Name), Numbers = [.. column.Numbers, number] };

    private List<ColumnDefinition> ColumnsOf(Term term)
    {
        if (term.Variables is [{ Expression: not Transform } only] && !IsCategory(only))
        {
            return [new(only.Name, term, term.Variables, [])];
        }

        List<ColumnDefinition> columns = [new("", term, [], [])];
        foreach (Variable variable in term.Variables)
        {
            IEnumerable<ColumnDefinition> longer = levelsOf(variable) is { } levels
                ? WithLevels(columns, variable, levels, DropsBaseline(term, variable))
                : WithNumbers(columns, variable);
            columns = [.. longer.Take(Limits.ModelColumns + 1)];
        }
        return columns;
    }

    private static IEnumerable<ColumnDefinition> WithLevels(
        List<ColumnDefinition> columns,
        Variable category,
        IReadOnlyList<string> levels,
        bool dropsBaseline)
    {
        for (int code = dropsBaseline ? 1 : 0; code < levels.Count; code++)
        {
            // A condition that has one column is named as a column of true and false would be.
            string name = category.IsCondition && dropsBaseline ? category.Name : $"{category.Name}={levels[code]}";
            LevelChoice level = new(category, code);
            foreach (ColumnDefinition column in columns)
            {
                yield return column with { Name = Joined(column.Name, name), Levels = [.. column.Levels, level] };
            }
        }
    }

    /// <summary>
    /// A category loses its baseline where an earlier term of no higher order already spans the rest of the term.
    /// Without a constant, the first category stands in for it.
    /// </summary>
    private bool DropsBaseline(Term term, Variable category)
    {
        if (hasIntercept && term.Variables.Count == 1) return true;
        List<Term> byOrder = [.. terms.OrderBy(other => other.Variables.Count)];
        bool isFirstCategory = term == byOrder.Find(other => other.Variables.Any(IsCategory))
            && category == term.Variables.First(IsCategory);
        if (!hasIntercept && isFirstCategory) return false;
        Variable[] rest = [.. term.Variables.Where(other => other != category)];
        if (hasIntercept && rest is [var number] && terms.Any(other => IsCurveOf(other, number))) return true;
        return rest.Length == 0 || byOrder.TakeWhile(other => other != term).Any(other => other.Contains(rest));
    }

    private bool IsCategory(Variable variable) => levelsOf(variable) is not null;
}
