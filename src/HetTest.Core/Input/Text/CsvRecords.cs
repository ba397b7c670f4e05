using System.Runtime.CompilerServices;
using HetTest.Core.Input.Cells;
using HetTest.Core.Numerics;
using Sylvan.Data.Csv;

namespace HetTest.Core.Input.Text;

/// <summary>The records of delimited text, as the CSV library splits them. Headers and blank lines count too.</summary>
internal sealed class CsvRecords : IDisposable
{
    // The library must have a comment mark, and # may start real data. This one is not a character.
    private const char NoComment = '\uFFFF';

    private readonly CsvDataReader reader;
    private readonly FieldQuotes quotes;

    // Where the delimiter is a space, a run of them counts as one: these are the fields that hold something.
    private readonly List<int>? occupied;

    /// <param name="isLax">Whether to put up with misplaced quotes, as is right while the delimiter is a guess.</param>
    public CsvRecords(TextReader text, char delimiter, bool isLax = false)
    {
        CsvDataReaderOptions options = new()
        {
            HasHeaders = false,
            Delimiter = delimiter,
            Comment = NoComment,
            CsvStyle = isLax ? CsvStyle.Lax : CsvStyle.Standard,
            BufferSize = isLax ? 1 << 12 : 1 << 16,
            MaxBufferSize = Limits.RecordLength,
        };
        reader = CsvDataReader.Create(text, options);
        quotes = new(reader, delimiter);
        occupied = delimiter == ' ' ? [] : null;
    }

    /// <summary>The number of records read so far.</summary>
    public int Number { get; private set; }

    /// <summary>The number of fields in this record.</summary>
    public int Count { get; private set; }

    /// <summary>The number of characters in this record, with its line end.</summary>
    public int Length => FieldQuotes.RecordLength(reader);

    public bool IsBlank => Count <= 1 && CellReader.Trim(this[0]).IsEmpty;

    /// <summary>Empty beyond the end of the record.</summary>
    public ReadOnlySpan<char> this[int ordinal]
    {
        [MethodImpl(Simd.Inline)]
        get => ordinal < Count ? Field(PlaceOf(ordinal)) : default;
    }

    [MethodImpl(Simd.Hot)]
    public bool Read()
    {
        if (!reader.Read()) return false;
        Number++;
        Count = reader.RowFieldCount;
        quotes.Forget();
        if (occupied is null) return true;

        occupied.Clear();
        bool mayHoldEmptyText = quotes.HasDoubledQuote();
        for (int place = 0; place < Count; place++)
        {
            if (!Field(place).IsEmpty || (mayHoldEmptyText && quotes.IsQuoted(place))) occupied.Add(place);
        }
        Count = occupied.Count;
        return true;
    }

    public bool IsQuoted(int ordinal) => ordinal < Count && quotes.IsQuoted(PlaceOf(ordinal));

    /// <summary>
    /// "# " always starts a comment. Another line that starts with # is still data where it is as wide as the header,
    /// or starts like #1001 or #N/A.
    /// </summary>
    [MethodImpl(Simd.Inline)]
    public bool IsComment(int width)
    {
        ReadOnlySpan<char> first = this[0];
        if (first.IsEmpty || first[0] != '#') return false;
        if (first.Length == 1) return Count != width || occupied is not null;
        if (first[1] == ' ' || first.StartsWith("#Fields:".AsSpan())) return true;
        return Count != width && !char.IsAsciiDigit(first[1]) && CellReader.Parse(first).Kind != CellKind.MissingWord;
    }

    public TextRow ToRow()
    {
        TextRow row = new(new string[Count], new bool[Count], Number);
        for (int ordinal = 0; ordinal < Count; ordinal++)
        {
            row.Fields[ordinal] = this[ordinal].ToString();
            row.IsQuoted[ordinal] = IsQuoted(ordinal);
        }
        return row;
    }

    public void Dispose() => reader.Dispose();

    [MethodImpl(Simd.Inline)]
    private int PlaceOf(int ordinal) => occupied is null ? ordinal : occupied[ordinal];

    [MethodImpl(Simd.Inline)]
    private ReadOnlySpan<char> Field(int place) =>
#if NET
        reader.GetFieldSpan(place);
#else
        reader.GetString(place).AsSpan();
#endif
}

/// <summary>Finds which fields of the current record stood in quotes. The CSV library does not tell.</summary>
internal sealed class FieldQuotes(CsvDataReader reader, char delimiter)
{
    private readonly List<bool> isQuoted = [];
    private char[] buffer = [];

    /// <summary>Without a buffer to copy to, the library gives only the length.</summary>
    public static int RecordLength(CsvDataReader reader) => reader.GetRawRecord(null!, 0);

    /// <summary>To be called when the reader has moved on.</summary>
    public void Forget() => isQuoted.Clear();

    public bool HasDoubledQuote() => RawRecord().IndexOf("\"\"".AsSpan()) >= 0;

    public bool IsQuoted(int place)
    {
        if (isQuoted.Count == 0) Scan();
        return place < isQuoted.Count && isQuoted[place];
    }

    private void Scan()
    {
        bool isAtStart = true;
        bool isInQuotes = false;
        foreach (char c in RawRecord())
        {
            if (isAtStart) isQuoted.Add(c == '"');
            if (c == '"' && isQuoted[^1]) isInQuotes = !isInQuotes;
            isAtStart = c == delimiter && !isInQuotes;
        }
    }

    private ReadOnlySpan<char> RawRecord()
    {
        int length = RecordLength(reader);
        if (buffer.Length < length) buffer = new char[2 * length];
        return buffer.AsSpan(0, reader.GetRawRecord(buffer, 0));
    }
}
