using Sylvan.Data.Csv;

namespace HetTest.Core.Input.Text;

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
