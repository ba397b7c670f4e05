using HetTest.Core.Input.Cells;

namespace HetTest.Core.Input;

/// <summary>A row near the top of a file or sheet, and how much it looks like the header rather than a title, a comment or data.</summary>
internal sealed class HeaderCandidate
{
    /// <summary>How many rows from the top are tried.</summary>
    public const int RowsTried = 200;

    /// <summary>How many rows below a candidate are compared with it.</summary>
    public const int RowsCompared = 20;

    private readonly (int Matches, int Shape) score;

    /// <param name="wanted">The columns that the user named, which are the best evidence there is.</param>
    public HeaderCandidate(string[] fields, IReadOnlyList<string[]> below, IReadOnlyList<string> wanted)
    {
        Header = new(fields);
        int names = Header.Named.Count(), words = Header.Named.Count(name => !CellReader.Parse(name.AsSpan()).HasValue);
        int fitting = below.Count(row => Filled(row) is int filled && filled <= fields.Length && 2 * filled > names && row.Count(IsFilled) <= names + 1);
        bool fits = 2 * fitting > below.Count, isComment = fields.Length > 0 && fields[0].StartsWith('#');
        bool isSplit = names > 1, isWords = names > 0 && words == names;
        score = (wanted.Count(Header.Contains), (isSplit ? 16 : 0) + (fits ? 8 : 0) + (isWords ? 4 : 0) + (2 * words > names ? 2 : 0) + (isComment ? 0 : 1));
        HasAllWanted = score.Matches == wanted.Count;
        IsCertain = HasAllWanted && isSplit && fits && isWords && !isComment;
    }

    public Header Header { get; }

    public bool HasAllWanted { get; }

    /// <summary>Whether no later candidate could be better.</summary>
    public bool IsCertain { get; }

    public bool Beats(HeaderCandidate? other) => other is null || score.CompareTo(other.score) > 0;

    /// <summary>The number of fields, without the empty ones at the end.</summary>
    public static int Filled(string[] row) => Array.FindLastIndex(row, IsFilled) + 1;

    private static bool IsFilled(string field) => !string.IsNullOrWhiteSpace(field);
}
