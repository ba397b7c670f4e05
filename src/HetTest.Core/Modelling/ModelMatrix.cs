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
