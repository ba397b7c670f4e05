using HetTest.Core.Input.Cells;

namespace HetTest.Core.Input;

/// <summary>The column names of a source. Letter case and padding do not matter, unless they alone tell two columns apart.</summary>
internal sealed class Header
{
    private readonly ILookup<string, int> ordinals;

    public Header(IEnumerable<string> names)
    {
        Names = [.. names.Select(Clean)];
        ordinals = Enumerable.Range(0, Names.Count).ToLookup(ordinal => Names[ordinal], StringComparer.OrdinalIgnoreCase);
    }

    public IReadOnlyList<string> Names { get; }

    public IEnumerable<string> Named => Names.Where(name => name.Length > 0);

    /// <summary>The name without padding, with line breaks as spaces and accents composed.</summary>
    private static string Clean(string name)
    {
        name = CellReader.Trim(name.AsSpan()).ToString();
        if (name.All(c => c is > ' ' and < '\x7F')) return name;
        return CellReader.Normalize(string.Join(" ", name.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries)));
    }

    public bool Contains(string name) => Matches(name).Count > 0;

    public int Find(string name)
    {
        List<int> matches = Matches(name);
        return matches.Count switch
        {
            1 => matches[0],
            0 => throw new HetTestException(ErrorId.UnknownColumn,
                $"There is no column {Wording.Quote(name)}.{Wording.Suggestion(name, Named)} The columns are {Wording.List(Named)}." +
                (name.Any(c => c is '~' or '(' or '+' or '*' or ':' or '^') ? " Give functions, sums and interactions with -Formula, as in 'log(y) ~ a + b'."
                : name.Contains(',') ? " Give several columns as a list, without quotes around it: -Predictor A, B."
                : Named.Any(found => CellReader.Parse(found.AsSpan()).HasValue) ? " If these are data, add a header line that names the columns."
                : name.Any(c => c > '\x7F') && Named.Any(found => found.Any(c => c > '\x7F')) ? " If their letters look wrong, give the file's -Encoding." : "")),
            _ => throw new HetTestException(ErrorId.DuplicateColumn,
                $"Columns {string.Join(" and ", matches.Take(5).Select(ordinal => ordinal + 1))} are all named {Wording.Quote(name)}. Rename all but one of them."),
        };
    }

    private List<int> Matches(string name)
    {
        name = Clean(name);
        List<int> matches = [.. ordinals[name]];
        if (matches.Count > 1 && matches.FindAll(ordinal => Names[ordinal] == name) is { Count: > 0 } exact) return exact;

        // Some programs write the header as a comment.
        bool isHashed = matches.Count == 0 && Names.Count > 0 && Names[0].StartsWith('#');
        return isHashed && Names[0].Substring(1).TrimStart().Equals(name, StringComparison.OrdinalIgnoreCase) ? [0] : matches;
    }
}
