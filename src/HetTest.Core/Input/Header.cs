using HetTest.Core.Input.Cells;

namespace HetTest.Core.Input;

/// <summary>A source's column names. Case and padding do not matter, unless they alone tell two apart.</summary>
internal sealed class Header
{
    private const int MostDuplicatesShown = 5;

    private readonly Dictionary<string, List<int>> ordinals = new(StringComparer.OrdinalIgnoreCase);

    public Header(IEnumerable<string> names)
    {
        Names = [.. names.Select(Clean)];
        for (int ordinal = 0; ordinal < Names.Count; ordinal++)
        {
            if (ordinals.TryGetValue(Names[ordinal], out List<int>? namesakes)) namesakes.Add(ordinal);
            else ordinals.Add(Names[ordinal], [ordinal]);
        }
    }

    public IReadOnlyList<string> Names { get; }

    public IEnumerable<string> Named => Names.Where(name => name.Length > 0);

    public bool Contains(string name) => Matches(name).Count > 0;

    public int Find(string name)
    {
        List<int> matches = Matches(name);
        if (matches.Count == 0) throw Unknown(name);
        if (matches.Count > 1) throw Duplicate(name, matches);
        return matches[0];
    }

    public List<int> Matches(string name)
    {
        string wanted = Clean(name);
        if (!ordinals.TryGetValue(wanted, out List<int>? matches)) return IsFirstAfterHash(wanted) ? [0] : [];
        List<int> exact = matches.FindAll(ordinal => Names[ordinal] == wanted);
        return exact.Count > 0 ? exact : matches;
    }

    /// <summary>The name without padding, with line breaks as spaces and accents composed.</summary>
    private static string Clean(string name)
    {
        string trimmed = CellReader.Trim(name.AsSpan()).ToString();
        if (trimmed.All(c => c is > ' ' and < '\x7F')) return trimmed;
        string[] words = trimmed.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
        return CellReader.Normalize(string.Join(" ", words));
    }

    private static bool IsAscii(string text) => text.All(c => c <= '\x7F');

    private static HetTestException Duplicate(string name, List<int> matches)
    {
        string places = string.Join(" and ", matches.Take(MostDuplicatesShown).Select(ordinal => ordinal + 1));
        return new(
            ErrorId.DuplicateColumn,
            $"Columns {places} are all named {Wording.Quote(name)}. Rename all but one of them.");
    }

    /// <summary>Some programs write the header as a comment.</summary>
    private bool IsFirstAfterHash(string name) =>
        Names is [['#', ..] first, ..]
        && first.Substring(1).TrimStart().Equals(name, StringComparison.OrdinalIgnoreCase);

    private HetTestException Unknown(string name) => new(
        ErrorId.UnknownColumn,
        $"There is no column {Wording.Quote(name)}.{Wording.Suggestion(name, Named)} " +
        $"The columns are {Wording.List(Named)}.{HintFor(name)}");

    /// <summary>The encoding comes first, because a name such as "Größe (cm)" also looks like a formula.</summary>
    private string HintFor(string name)
    {
        List<string> hints = [];
        if (!IsAscii(name) && !Named.All(IsAscii))
        {
            hints.Add(" If their letters look wrong, give the file's -Encoding.");
        }
        if (name.Any(c => c is '~' or '(' or '+' or '*' or ':' or '^'))
        {
            hints.Add(" Give functions, sums and interactions with -Formula, as in 'log(y) ~ a + b'.");
        }
        else if (name.Contains(','))
        {
            hints.Add(" Give several columns as a list, without quotes around it: -Predictor A, B.");
        }
        else if (Named.Any(CellReader.IsValue))
        {
            hints.Add(" If these are data, add a header line that names the columns.");
        }
        return string.Concat(hints);
    }
}
