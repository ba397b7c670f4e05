using System.Text;
using Sylvan.Data.Csv;

namespace HetTest.Core.Input.Text;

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
