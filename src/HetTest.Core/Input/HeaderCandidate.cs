using HetTest.Core.Input.Cells;

namespace HetTest.Core.Input;

/// <summary>A row near the top of a file or sheet, and how much it looks like the header.</summary>
internal sealed class HeaderCandidate
{
    /// <summary>How many rows from the top are tried.</summary>
    public const int RowsTried = 200;

    /// <summary>How many rows below a candidate are compared with it.</summary>
    public const int RowsCompared = 20;

    private readonly int wantedFound;
    private readonly Signs signs;

    /// <param name="wanted">The columns that the user named, which are the best evidence there is.</param>
    public HeaderCandidate(string[] fields, IEnumerable<TextRow> rows, IReadOnlyList<string> wanted)
    {
        List<TextRow> below = [.. rows.Take(RowsCompared)];
        Header = new(fields);
        wantedFound = wanted.Count(Header.Contains);
        HasAllWanted = wantedFound == wanted.Count;

        int names = Header.Named.Count();
        int words = Header.Named.Count(name => !CellReader.IsValue(name));
        int fittingRows = below.Count(row => Fits(row, fields.Length, names));
        if (names > 1) signs |= Signs.SeveralNames;
        if (2 * fittingRows > below.Count) signs |= Signs.FitsRowsBelow;
        if (names > 0 && words == names) signs |= Signs.OnlyWords;
        if (2 * words > names) signs |= Signs.MostlyWords;
        if (fields.Length == 0 || !fields[0].StartsWith('#')) signs |= Signs.NoComment;
    }

    /// <summary>What tells a header from a title, a comment or data. Each outweighs all the lesser ones.</summary>
    [Flags]
    private enum Signs
    {
        NoComment = 1,
        MostlyWords = 2,
        OnlyWords = 4,
        FitsRowsBelow = 8,
        SeveralNames = 16,
        All = NoComment | MostlyWords | OnlyWords | FitsRowsBelow | SeveralNames,
    }

    public Header Header { get; }

    public bool HasAllWanted { get; }

    /// <summary>Whether no later candidate could be better.</summary>
    public bool IsCertain => HasAllWanted && signs == Signs.All;

    public bool Beats(HeaderCandidate? other)
    {
        if (other is null) return true;
        return wantedFound == other.wantedFound ? signs > other.signs : wantedFound > other.wantedFound;
    }

    /// <summary>One column may lack a name, as that of row labels often does.</summary>
    private static bool Fits(TextRow row, int width, int names) =>
        row.Filled <= width && 2 * row.Filled > names && row.FilledCount <= names + 1;
}

/// <summary>A record of a text file, or a row of a sheet, as text.</summary>
/// <param name="IsQuoted">For each field, whether it stood in quotes.</param>
/// <param name="Number">Its place. In a text file, the header's is 1.</param>
internal sealed record TextRow(string[] Fields, bool[] IsQuoted, int Number)
{
    public int Count => Fields.Length;

    /// <summary>The number of fields, without the empty ones at the end.</summary>
    public int Filled => Array.FindLastIndex(Fields, IsFilled) + 1;

    public int FilledCount => Fields.Count(IsFilled);

    /// <summary>Without padding; empty beyond the end of the record.</summary>
    public string this[int ordinal] => ordinal < Count ? CellReader.Trim(Fields[ordinal].AsSpan()).ToString() : "";

    public static bool IsFilled(string field) => !string.IsNullOrWhiteSpace(field);
}
