namespace HetTest.Core.Input.Workbooks;

/// <summary>
/// Names the columns under a header of several rows. A column takes its lowest heading, and as many of those above
/// as make the name unique: Mean, or else "Before Mean". It also answers to the longer forms and to an upper heading.
/// </summary>
internal sealed class StackedNames
{
    private readonly List<List<string>> formsByColumn;
    private readonly ILookup<string, string> allForms;

    /// <param name="headingsByColumn">Each from the top down.</param>
    public StackedNames(IEnumerable<List<string>> headingsByColumn)
    {
        formsByColumn = [.. headingsByColumn.Select(FormsOf)];
        allForms = formsByColumn.SelectMany(forms => forms).ToLookup(form => form, StringComparer.OrdinalIgnoreCase);
    }

    public string[] Choose(IReadOnlyList<string> wanted)
    {
        Header asked = new(wanted);
        return [.. formsByColumn.Select(forms => Choose(forms, asked))];
    }

    /// <summary>The full names of the columns whose lowest heading this is.</summary>
    public List<string> ColumnsEndingIn(string heading) =>
    [
        .. formsByColumn
            .Where(forms => new Header(forms.Take(1)).Contains(heading))
            .Select(forms => Choose(forms, new([]))),
    ];

    /// <summary>From the lowest heading alone to all of them together, and then the upper ones alone.</summary>
    private static List<string> FormsOf(List<string> headings)
    {
        IEnumerable<int> starts = Enumerable.Range(0, headings.Count).Reverse();
        IEnumerable<string> joined = starts.Select(start => string.Join(" ", headings.Skip(start)));
        return [.. joined.Concat(headings).Distinct(StringComparer.OrdinalIgnoreCase)];
    }

    private string Choose(List<string> forms, Header asked)
    {
        List<string> unique = forms.FindAll(form => allForms[form].Count() == 1);
        return unique.Find(asked.Contains) ?? unique.FirstOrDefault() ?? forms.FirstOrDefault() ?? "";
    }
}
