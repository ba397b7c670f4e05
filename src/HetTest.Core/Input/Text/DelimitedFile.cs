using System.Runtime.CompilerServices;
using System.Text;
using System.Text.RegularExpressions;
using HetTest.Core.Numerics;
using Sylvan.Data.Csv;

namespace HetTest.Core.Input.Text;

/// <summary>Reads a delimited text file.</summary>
internal sealed class DelimitedFile(DataFile file, Stream stream)
{
    private const int SampleBlock = 1 << 15;
    private const int SampleLines = HeaderCandidate.RowsTried + DialectDetector.RowsStudied;
    private const int RecordsPerReport = 8192;
    private const string Markup = @"^\s*(<[?!]|<\w[\s\S]*?(</|/>)|MIME-Version:)";

    private readonly FileEncoding encoding = new(stream, file.Encoding);
    private readonly TextErrors errors = new(file.Name);

    public IReadOnlyList<string> ColumnNames() => [.. Detect([]).Header.Named];

    public void Read(IRowSink sink, Log log, Workload workload)
    {
        Dialect dialect = Detect(sink.NamedColumns);
        if (file.Delimiter is { } given && IsLeftUnsplit(dialect.Header))
        {
            throw TextErrors.WrongDelimiter(given, dialect.Header.Names[0]);
        }
        CsvRecords? records = null;
        try
        {
            records = Open(dialect);
            ReadHeader(records, dialect);
            sink.Begin(dialect.Header, new(dialect.Splitter.Delimiter));
            ReadRows(records, dialect, sink, log, workload);
        }
        catch (CsvFormatException exception)
        {
            int recordsRead = records?.Number ?? 0;
            throw errors.Unsplittable(LineOf(recordsRead + 1, dialect), exception);
        }
        catch (DecoderFallbackException exception)
        {
            throw errors.NotIn(encoding.Current, exception);
        }
        finally
        {
            records?.Dispose();
        }
        TellOfLayout(dialect, log);
    }

    private static bool IsLeftUnsplit(Header header) =>
        header.Names is [var only] && DialectDetector.Punctuation.Any(only.Contains);

    /// <summary>Text has hardly any control characters but its white space, and the end-of-file mark of DOS.</summary>
    private static bool IsBinary(string sample) =>
        sample.Count(c => c < ' ' && c is not ('\t' or '\n' or '\f' or '\u001A')) > sample.Length / 50;

    private Dialect Detect(IReadOnlyList<string> wanted)
    {
        string sample = Sample();
        if (IsBinary(sample)) throw errors.NotText();
        Dialect dialect = DialectDetector.Detect(sample, file.Delimiter, wanted) ?? throw errors.Empty();
        bool isMarkup = !dialect.Start.Candidate.HasAllWanted && Regex.IsMatch(sample, Markup);
        return isMarkup ? throw errors.Markup() : dialect;
    }

    /// <summary>Enough lines to find the header and study the rows below it, unless they are very long.</summary>
    private string Sample()
    {
        using FileText text = new(stream, encoding);
        StringBuilder sample = new();
        char[] block = new char[SampleBlock];
        try
        {
            for (int lines = 0; lines <= SampleLines && sample.Length <= Limits.HeaderLength && text.Peek() >= 0;)
            {
                int length = text.Read(block, 0, block.Length);
                sample.Append(block, 0, length);
                lines += block.Take(length).Count(c => c == '\n');
            }
        }
        catch (DecoderFallbackException exception)
        {
            throw errors.NotIn(encoding.Current, exception);
        }
        return sample.ToString();
    }

    private CsvRecords Open(Dialect dialect)
    {
        FileText text = new(stream, encoding);
        text.ReadBlock(new char[dialect.Offset], 0, dialect.Offset);
        return dialect.Splitter.Open(text);
    }

    /// <summary>The names were taken from the sample, which a header beyond the limit may have outrun.</summary>
    private void ReadHeader(CsvRecords records, Dialect dialect)
    {
        records.Read();
        if (dialect.Offset + records.Length - 1 > Limits.HeaderLength) throw errors.HeaderTooLong();
    }

    [MethodImpl(Simd.Hot)]
    private void ReadRows(CsvRecords records, Dialect dialect, IRowSink sink, Log log, Workload workload)
    {
        RowRelay relay = new(sink, dialect.Header.Names.Count, usesSecondThread: workload.Threads > 1);
        TextRows rows = new(dialect, relay, row => errors.WrongWidth(LineOf(row.Number, dialect), row, dialect));
        long bytesReported = 0;
        try
        {
            while (records.Read())
            {
                rows.Add(records);
                if (records.Number % RecordsPerReport != 0) continue;
                workload.ThrowIfCancelled();
                workload.Advance(stream.Position - bytesReported);
                bytesReported = stream.Position;
            }
            rows.End(file.Name, log);
        }
        finally
        {
            // The rows above a fault are delivered too, and no other thread is left at work on the sink.
            relay.Finish();
        }
    }

    private void TellOfLayout(Dialect dialect, Log log)
    {
        string form = $"{encoding.Current.WebName} with {dialect.Splitter}";
        log.Verbose($"Read {file.Name} as {form}; the header is line {dialect.Line}.");
        if (dialect.Start.HasSpareName && dialect.Header.Names[0] is ['#', ..] first)
        {
            log.WarnOfData(new Notice(
                $"The header of {file.Name} has more fields than its rows. If {Wording.Quote(first)} is no " +
                "column's name, remove it, or every name stands over the wrong column."));
        }
        if (!dialect.Start.HasRowNames) return;

        string finding = $"The header of {file.Name} is one field short, so each row's first was taken for its name.";
        if (RowNames.AreQuoted(dialect.Start.Rows.Take(2))) log.Verbose(finding);
        else log.WarnOfData(new Notice($"{finding} To be sure, give every column a name in the header."));
    }

    /// <summary>The line on which a record starts. Cells may hold line breaks, so this reads the file again.</summary>
    private int LineOf(int record, Dialect dialect)
    {
        int line = dialect.Line;
        if (record == 1) return line;
        using CsvRecords records = Open(dialect);
        while (records.Number < record - 1 && records.Read())
        {
            line += 1 + records.ToRow().Fields.Sum(field => field.Count(c => c == '\n'));
        }
        return line;
    }
}

/// <summary>What can be wrong with a text file, each with its remedy.</summary>
/// <param name="file">The path as messages show it.</param>
internal sealed class TextErrors(string file)
{
    public static HetTestException WrongDelimiter(char delimiter, string onlyColumn) => new(
        ErrorId.UnknownColumn,
        $"With -Delimiter {CodeText.Literal($"{delimiter}")} the file has the one column " +
        $"{Wording.Quote(onlyColumn)}. Leave -Delimiter out to have it detected.");

    public HetTestException Empty() =>
        new(ErrorId.NoRows, $"{file} is empty: it has no header and no rows. Check the export that made it.");

    public HetTestException NotText() => new(
        ErrorId.UnreadableFile,
        $"{file} is neither text nor an Excel workbook. " +
        "Save it as CSV or .xlsx, unpack it if it is compressed, or give its right -Encoding.");

    public HetTestException Markup() => new(
        ErrorId.UnreadableFile,
        $"{file} is a web page (HTML) or XML, whatever its name says. Open it in Excel, and save it as .xlsx or CSV.");

    public HetTestException NotIn(Encoding encoding, DecoderFallbackException cause) => new(
        ErrorId.UnreadableFile,
        $"{file} is not valid {encoding.WebName}. Leave -Encoding out to have it detected, or give the right one.",
        cause);

    public HetTestException HeaderTooLong() => new(
        ErrorId.LimitExceeded,
        $"The header of {file} is longer than the limit of {Wording.Count(Limits.HeaderLength)} characters. " +
        "Export fewer columns.");

    public HetTestException Unsplittable(int line, CsvFormatException cause)
    {
        if (cause is CsvRecordTooLargeException)
        {
            return new(
                ErrorId.LimitExceeded,
                $"Line {line} of {file} starts a row longer than the limit of {Wording.Count(Limits.RecordLength)} " +
                "characters. Look for a quote that is never closed.",
                cause);
        }
        return new(
            ErrorId.MalformedRow,
            $"Line {line} of {file} has a quote that is never closed, or text after a closing quote. " +
            "Put the whole cell in quotes, and double any quote inside it.",
            cause);
    }

    public HetTestException WrongWidth(int line, TextRow row, Dialect dialect)
    {
        string place = $"Line {line} of {file}";
        if (dialect.Splitter.IsFixedWidth)
        {
            return new(
                ErrorId.MalformedRow,
                $"{place} does not line up with the dashes under the header. " +
                "Correct or remove it, or export the table with a delimiter.");
        }
        int width = dialect.Start.Names.Count;
        string expected = dialect.Start.HasRowNames ? "a row name and the header's columns make" : "the header has";
        string finding = $"{place} has {Wording.Count(row.Count, "field")}, but {expected} {width}.";
        if (row.Count < width) return new(ErrorId.MalformedRow, $"{finding} Write NA for a missing cell.");

        string remedy = $"Put quotes around any cell that holds the {dialect.Splitter}, or remove the extra field.";
        bool mayHaveRowNames = row.Number == 2 && row.Count == width + 1;
        string hint = mayHaveRowNames ? " If each row starts with a row name, add a name for them to the header." : "";
        return new(ErrorId.MalformedRow, $"{finding} {remedy}{hint}");
    }
}
