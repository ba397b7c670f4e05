using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;
using HetTest.Core.Input.Cells;
using HetTest.Core.Numerics;

namespace HetTest.Core.Input.Text;

/// <summary>Sorts the records below a header into rows, which it sends on, and lines that are none.</summary>
/// <param name="wrongWidth">The error for a row that cannot be lined up with the header.</param>
internal sealed class TextRows(Dialect dialect, RowRelay relay, Func<TextRow, HetTestException> wrongWidth)
{
    private readonly bool needsEveryField = dialect.Splitter.NeedsEveryField || dialect.Start.HasRowNames;
    private readonly UnquotedMarkers markers = new(dialect);
    private readonly Footer footer = new(dialect.Start.Names.Filled, dialect.Start.Rows, dialect.Splitter.Separator);

    // A log may change its fields on the way.
    private int width = dialect.Start.Names.Count;
    private int namedWidth = dialect.Start.Names.Filled;
    private int[] places = [.. Enumerable.Range(0, dialect.Start.Names.Count)];

    private bool isSetOff;

    [MethodImpl(Simd.Hot)]
    public void Add(CsvRecords record)
    {
        if (dialect.IsLog && record[0] is ['#', ..]) FollowDirective(record.ToRow());
        else if (footer.IsEmpty && LinesUp(record) && IsPlainlyRow(record)) Send(record);
        else if (record.IsBlank) isSetOff = true;
        else if (!record.IsComment(width)) AddDoubtful(record.ToRow(), LinesUp(record));
    }

    public void End(string fileName, Log log) => footer.End(fileName, log);

    [MethodImpl(Simd.Inline)]
    private static bool IsNumeral(ReadOnlySpan<char> cell) =>
        !cell.IsEmpty && (char.IsAsciiDigit(cell[0]) || cell[0] == '-') && char.IsAsciiDigit(cell[^1]);

    /// <summary>Extra fields do no harm if the row ends where the header's names do.</summary>
    [MethodImpl(Simd.Inline)]
    private bool LinesUp(CsvRecords record)
    {
        if (record.Count <= width) return record.Count == width || !needsEveryField;
        for (int ordinal = namedWidth; ordinal < record.Count; ordinal++)
        {
            if (!record[ordinal].IsWhiteSpace()) return false;
        }
        return true;
    }

    /// <summary>A quick test that most rows pass, and no footer, rule, comment or blank line.</summary>
    [MethodImpl(Simd.Hot)]
    private bool IsPlainlyRow(CsvRecords record)
    {
        ReadOnlySpan<char> first = CellReader.Trim(record[0]);

        // Between spaces, "8 rows selected" starts with a number too.
        if (IsNumeral(first)) return !dialect.Splitter.NeedsEveryField || record[1] is not ['r', ..];
        if (first is ['(', ..] || record.IsComment(width)) return false;
        if (Prose.IsCaptioned(first) && !footer.HasCaptionsAsLabels) return false;
        for (int ordinal = 1; ordinal < record.Count; ordinal++)
        {
            if (IsPlainlyCell(record[ordinal])) return true;
        }
        return false;
    }

    /// <summary>No piece of a rule, nor of a sentence, whose commas have a space after them.</summary>
    [MethodImpl(Simd.Inline)]
    private bool IsPlainlyCell(ReadOnlySpan<char> field)
    {
        ReadOnlySpan<char> cell = CellReader.Trim(field);
        if (dialect.Splitter.NeedsEveryField) return IsNumeral(cell);
        return !cell.IsEmpty && !Rules.IsPartOfRule(cell[^1]) && (field[0] != ' ' || footer.IsPadded);
    }

    private void FollowDirective(TextRow line)
    {
        Match directive = Regex.Match(string.Join(dialect.Splitter.Separator, line.Fields), Dialect.FieldsDirective);
        if (!directive.Success) return;
        string[] fields = directive.Result("$'").Split(dialect.Splitter.Delimiter);
        Header names = new(fields);
        places = [.. dialect.Header.Names.Select(name => names.Contains(name) ? names.Find(name) : int.MaxValue)];
        width = namedWidth = fields.Length;
    }

    private void AddDoubtful(TextRow line, bool linesUp)
    {
        bool isRule = Rules.IsRule(line.Fields, isUnderHeader: line.Number == 2);
        if (!isRule) footer.Add(line, isSetOff, () => Send(linesUp ? line : throw wrongWidth(line)));
        isSetOff = isRule && line.Number > 2;
    }

    [MethodImpl(Simd.Inline)]
    private void Send(CsvRecords record)
    {
        RowBatch batch = relay.Batch;
        foreach (int ordinal in batch.Ordinals)
        {
            ReadOnlySpan<char> cell = record[places[ordinal]];
            batch.AddText(markers.Match(ordinal, cell) && !record.IsQuoted(places[ordinal]) ? [] : cell);
        }
        relay.EndRow();
        isSetOff = false;
    }

    private void Send(TextRow row)
    {
        RowBatch batch = relay.Batch;
        foreach (int ordinal in batch.Ordinals)
        {
            ReadOnlySpan<char> cell = row.Fields.ElementAtOrDefault(places[ordinal]).AsSpan();
            batch.AddText(markers.Match(ordinal, cell) && !row.IsQuoted[places[ordinal]] ? [] : cell);
        }
        relay.EndRow();
    }
}

/// <summary>
/// Programs that put all text in quotes leave their marker of a missing cell bare. In such a column NA is missing,
/// and "NA" is Namibia. A log writes a dash.
/// </summary>
internal sealed class UnquotedMarkers
{
    private const int LongestMarker = 4;
    private static readonly string[] Markers = ["NA", "N/A", "<NA>", "NaN", "NULL", ".", "\\N"];

    private readonly bool[] quotesItsText;
    private readonly bool isLog;

    public UnquotedMarkers(Dialect dialect)
    {
        TableStart start = dialect.Start;
        char delimiter = dialect.Splitter.Delimiter;
        isLog = dialect.IsLog;
        quotesItsText = new bool[start.Names.Count];
        List<TextRow> rows = [.. start.Rows.Where(row => row.Count >= start.Names.Filled && row.Filled > 1)];
        for (int ordinal = 0; ordinal < quotesItsText.Length; ordinal++)
        {
            bool quotesAll = rows.Prepend(start.Names).Any(row => IsNeedlesslyQuoted(row, ordinal, delimiter));
            quotesItsText[ordinal] = quotesAll && !rows.Any(row => IsBareText(row, ordinal));
        }
    }

    /// <summary>Whether the cell is missing unless it stood in quotes.</summary>
    [MethodImpl(Simd.Inline)]
    public bool Match(int ordinal, ReadOnlySpan<char> cell) =>
        isLog ? cell is ['-'] : cell.Length <= LongestMarker && quotesItsText[ordinal] && IsMarker(cell);

    private static bool IsMarker(ReadOnlySpan<char> cell)
    {
        if (cell.IsEmpty || char.IsAsciiDigit(cell[0])) return false;
        foreach (string marker in Markers)
        {
            if (cell.Equals(marker.AsSpan(), StringComparison.OrdinalIgnoreCase)) return true;
        }
        return false;
    }

    /// <summary>Quotes around a delimiter, a quote or a line break are written by every program.</summary>
    private static bool IsNeedlesslyQuoted(TextRow row, int ordinal, char delimiter) =>
        ordinal < row.Count && row.IsQuoted[ordinal] && row.Fields[ordinal].IndexOfAny([delimiter, '"', '\n']) < 0;

    private static bool IsBareText(TextRow row, int ordinal) =>
        CellReader.IsWord(row[ordinal]) && !row.IsQuoted[ordinal] && !IsMarker(row[ordinal].AsSpan());
}
