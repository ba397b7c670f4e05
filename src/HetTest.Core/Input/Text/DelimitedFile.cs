using System.Runtime.CompilerServices;
using System.Text;
using HetTest.Core.Numerics;
using Sylvan.Data.Csv;

namespace HetTest.Core.Input.Text;

/// <summary>Reads a delimited text file.</summary>
internal sealed class DelimitedFile(DataFile file, Stream stream)
{
    private const int SampleLength = 1 << 15, LongestSample = 1 << 20;
    private Encoding encoding = file.Encoding ?? Encodings.Detect(stream);

    /// <summary>The records read so far, the header and blank lines included.</summary>
    private int recordCount;

    public IReadOnlyList<string> ColumnNames() => [.. Decoding(() => Detect([])).Header.Named];

    public void Read(IRowSink sink, Log log, Workload workload) => Decoding(() =>
    {
        Dialect dialect = Detect(sink.NamedColumns);
        if (file.Delimiter is not null && dialect.Header.Names is [var only] && Dialect.CommonDelimiters.Any(c => c != ' ' && only.Contains(c)))
        {
            throw new HetTestException(ErrorId.UnknownColumn,
                $"With -Delimiter {Wording.Quote($"{dialect.Delimiter}")} the file has the one column {Wording.Quote(only)}. Leave -Delimiter out to have it detected.");
        }
        sink.Begin(dialect.Header, new(dialect.Delimiter));
        using StreamReader text = OpenAt(dialect.Offset);
        try
        {
            ReadRows(text, dialect, sink, workload);
        }
        catch (CsvFormatException exception)
        {
            string place = $"Line {LineOf(recordCount + 1, dialect)} of {file.Name}";
            throw exception is CsvRecordTooLargeException
                ? new HetTestException(ErrorId.LimitExceeded,
                    $"{place} starts a row longer than the limit of {Wording.Count(Limits.RecordLength)} characters. Look for a quote that is never closed.", exception)
                : new HetTestException(ErrorId.MalformedRow,
                    $"{place} has a quote that is never closed, or text after a closing quote. Put the whole cell in quotes, and double any quote inside it.", exception);
        }
        log.Detail($"Read {file.Name} as {text.CurrentEncoding.WebName} with delimiter {Wording.Quote($"{dialect.Delimiter}")}; the header is line {dialect.Line}.");
        return true;
    });

    /// <summary>Reads again in the legacy code page if the file turns out, however late, not to be UTF-8.</summary>
    private T Decoding<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (DecoderFallbackException exception)
        {
            if (file.Encoding is not null)
            {
                throw new HetTestException(ErrorId.UnreadableFile, $"{file.Name} is not valid {encoding.WebName}. Leave -Encoding out to have it detected, or give the right one.", exception);
            }
            encoding = Encodings.Legacy;
            return read();
        }
    }

    private Dialect Detect(IReadOnlyList<string> wanted)
    {
        string sample = Sample(SampleLength);
        if (sample.Length == SampleLength && sample.Count(c => c is '\n' or '\r') < 4 * HeaderCandidate.RowsCompared) sample = Sample(LongestSample);
        if (sample.Count(c => c < ' ' && c is not ('\t' or '\n' or '\r' or '\f' or '\u001A')) > sample.Length / 50)
        {
            throw new HetTestException(ErrorId.UnreadableFile,
                $"{file.Name} is neither text nor an Excel workbook. Save it as CSV or .xlsx, unpack it if it is compressed, or give its right -Encoding.");
        }
        return Dialect.Detect(sample, file.Delimiter, wanted)
            ?? throw new HetTestException(ErrorId.NoRows, $"{file.Name} is empty: it has no header and no rows. Check the export that made it.");
    }

    private string Sample(int length)
    {
        using StreamReader text = OpenAt(0);
        char[] buffer = new char[length];
        return new string(buffer, 0, text.ReadBlock(buffer, 0, length));
    }

    private StreamReader OpenAt(int offset)
    {
        stream.Position = 0;
        StreamReader text = new(stream, encoding, detectEncodingFromByteOrderMarks: true, 1 << 16, leaveOpen: true);
        text.ReadBlock(new char[offset], 0, offset);
        return text;
    }

    [MethodImpl(Simd.Hot)]
    private void ReadRows(TextReader text, Dialect dialect, IRowSink sink, Workload workload)
    {
        recordCount = 0;
        using CsvRecords records = new(text, dialect.Delimiter);
        records.Read();
        recordCount = 1;
        int width = dialect.Header.Names.Count, named = HeaderCandidate.Filled([.. dialect.Header.Names]);
        if (records.Count > width) throw new HetTestException(ErrorId.LimitExceeded, $"The header of {file.Name} is longer than the limit of {Wording.Count(LongestSample)} characters. Export fewer columns.");
        CellRelay relay = new(sink);
        long reported = 0;
        while (records.Read())
        {
            if (++recordCount % 8192 == 0)
            {
                workload.ThrowIfCancelled();
                workload.Advance(stream.Position - reported);
                reported = stream.Position;
            }
            if (records.IsFiller(width)) continue;

            // Between spaces an empty cell leaves no trace, so there a short row cannot be lined up either.
            if (records.Count > width ? HeaderCandidate.Filled(records.ToArray()) > named : records.Count < width && dialect.Delimiter == ' ')
            {
                throw WrongWidth(records.Count, width, dialect);
            }
            relay.Add(records);
        }
        relay.Finish();
    }

    private HetTestException WrongWidth(int count, int width, Dialect dialect) => new(ErrorId.MalformedRow,
        $"Line {LineOf(recordCount, dialect)} of {file.Name} has {Wording.Count(count, "field")}, but the header has {width}. " +
        (count < width ? "Write NA for a missing cell." : $"Put quotes around any cell that holds the delimiter {Wording.Quote($"{dialect.Delimiter}")}, or remove the extra field."));

    /// <summary>The line on which a record starts. Cells may hold line breaks, so this reads the file again: it is for errors only.</summary>
    private int LineOf(int record, Dialect dialect)
    {
        if (record == 1) return dialect.Line;
        using StreamReader text = OpenAt(dialect.Offset);
        using CsvRecords records = new(text, dialect.Delimiter);
        int line = dialect.Line;
        for (int read = 1; read < record && records.Read(); read++)
        {
            line += 1 + records.ToArray().Sum(field => field.Replace("\r\n", "\n").Count(c => c is '\n' or '\r'));
        }
        return line;
    }
}
