using HetTest.Core.Modelling.Formulas;

namespace HetTest.Core.Modelling;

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
