using System.Runtime.CompilerServices;
using HetTest.Core.Input.Cells;
using HetTest.Core.Numerics;
using Sylvan.Data.Csv;

namespace HetTest.Core.Input.Text;

/// <summary>The records of delimited text, header included, as the CSV library splits them. A blank line is a record too.</summary>
internal sealed class CsvRecords : IDisposable
{
    private readonly CsvDataReader reader;

    // Where the delimiter is a space, a run of them counts as one: these are the fields that are not empty.
    private readonly List<int>? occupied;

    /// <param name="isLax">Whether to put up with misplaced quotes, as is right while the delimiter is only a guess.</param>
    public CsvRecords(TextReader text, char delimiter, bool isLax = false)
    {
        occupied = delimiter == ' ' ? [] : null;
        reader = CsvDataReader.Create(text, new CsvDataReaderOptions
        {
            HasHeaders = false,
            Delimiter = delimiter,

            // The library must have a comment mark, and # may start real data; this one is not a character.
            Comment = '\uFFFF',
            CsvStyle = isLax ? CsvStyle.Lax : CsvStyle.Standard,
            BufferSize = isLax ? 1 << 12 : 1 << 16,
            MaxBufferSize = Limits.RecordLength,
        });
    }

    public int Count { get; private set; }

    /// <summary>Empty beyond the end of the record.</summary>
    public ReadOnlySpan<char> this[int ordinal]
    {
        [MethodImpl(Simd.Inline)]
        get => ordinal >= Count ? default : Field(occupied is null ? ordinal : occupied[ordinal]);
    }

    [MethodImpl(Simd.Hot)]
    public bool Read()
    {
        if (!reader.Read()) return false;
        Count = reader.RowFieldCount;
        if (occupied is null) return true;
        occupied.Clear();
        for (int i = 0; i < Count; i++)
        {
            if (!Field(i).IsEmpty) occupied.Add(i);
        }
        Count = occupied.Count;
        return true;
    }

    /// <summary>
    /// Whether the record is a blank line or a comment. A line that starts with # is still data where it is as wide as
    /// the header, or starts like #1001 or #N/A; "# " always starts a comment.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public bool IsFiller(int width)
    {
        ReadOnlySpan<char> first = this[0];
        if (first.IsEmpty || first[0] != '#') return Count <= 1 && CellReader.Trim(first).IsEmpty;
        if (first.Length == 1) return Count != width || occupied is not null;
        return first[1] == ' ' || (Count != width && !char.IsAsciiDigit(first[1]) && CellReader.Parse(first).Kind != CellKind.MissingWord);
    }

    public string[] ToArray() => [.. Enumerable.Range(0, Count).Select(ordinal => this[ordinal].ToString())];

    public void Dispose() => reader.Dispose();

    [MethodImpl(Simd.Inline)]
    private ReadOnlySpan<char> Field(int ordinal) =>
#if NET
        reader.GetFieldSpan(ordinal);
#else
        reader.GetString(ordinal).AsSpan();
#endif
}
