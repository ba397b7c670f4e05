namespace HetTest.Core.Input.Workbooks;

/// <summary>
/// Names the columns under a header of several rows. A column takes its lowest heading, and as many of those above
/// as make the name unique: Mean, or else "Before Mean". It also answers to the longer forms, and to an upper heading
/// that stands over no other column.
/// </summary>
internal sealed class StackedNames
{
    private readonly List<List<string>> headingsByColumn;
    private readonly ILookup<string, string> allForms;
    private readonly ILookup<string, string> allHeadings;

    /// <param name="headingsByColumn">Each from the top down.</param>
    public StackedNames(List<List<string>> headingsByColumn)
    {
        this.headingsByColumn = headingsByColumn;
        allForms = headingsByColumn.SelectMany(FormsOf).ToLookup(form => form);
        allHeadings = headingsByColumn.SelectMany(headings => headings).ToLookup(heading => heading);
    }

    public string[] Choose(IReadOnlyList<string> wanted)
    {
        Header asked = new(wanted);
        return [.. headingsByColumn.Select(headings => NameOf(headings, asked))];
    }

    /// <summary>The names of the columns whose lowest heading this is.</summary>
    public List<string> ColumnsEndingIn(string heading)
    {
        Header sought = new([heading]);
        bool EndsInHeading(List<string> headings) => headings is [.., var lowest] && sought.Contains(lowest);
        return [.. headingsByColumn.Where(EndsInHeading).Select(headings => NameOf(headings, asked: new([])))];
    }

    /// <summary>From the lowest heading alone to all of them together.</summary>
    private static IEnumerable<string> FormsOf(List<string> headings) =>
        Enumerable.Range(0, headings.Count).Reverse().Select(start => string.Join(" ", headings.Skip(start)));

    private string NameOf(List<string> headings, Header asked)
    {
        if (headings.Count <= 1) return headings.FirstOrDefault() ?? "";
        IEnumerable<string> uniqueForms = FormsOf(headings).Where(form => allForms[form].Count() == 1);
        IEnumerable<string> ownHeadings = headings.Where(heading => allHeadings[heading].Count() == 1);
        List<string> names = [.. uniqueForms, .. ownHeadings];
        return names.Find(asked.Contains) ?? names.FirstOrDefault() ?? headings[^1];
    }
}
