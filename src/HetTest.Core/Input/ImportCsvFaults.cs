using HetTest.Core.Input.Cells;

namespace HetTest.Core.Input;

/// <summary>Recognises the headers that Import-Csv makes of files it has misread.</summary>
internal static class ImportCsvFaults
{
    private const string UsePath = "give the file itself, which needs no options: -Path <file>";
    private const string WrongEncoding = "The file is not UTF-8, so its accented letters and signs were lost on the way in. " +
        $"Use Import-Csv <file> -Encoding windows-1252, or {UsePath}.";

    /// <summary>What went wrong before a wanted column failed to turn up, or null if nothing seems to have.</summary>
    public static HetTestException? Diagnose(Header header, string missing)
    {
        List<string> names = [.. header.Named];
        if (names.Count == 0) return null;
        char delimiter = ";\t|,".FirstOrDefault(c => names.Any(name => name.Contains(c)) && (names.Count == 1 || Holds(names, c, missing)));
        string? cause = names[0] switch
        {
            var first when first.StartsWith("PK\u0003\u0004", StringComparison.Ordinal) || first.Contains("\u0011\u0871\u001A") =>
                $"This is a workbook, which Import-Csv cannot read. Instead, {UsePath}.",
            var first when first.StartsWith("ClassId2e4f51ef", StringComparison.Ordinal) =>
                "These are the layout instructions of Format-Table or Format-List, not rows. Take that command out of the pipeline.",
            _ when names.Any(name => name.Contains('\0')) =>
                $"The file is UTF-16 without a byte order mark. Use Import-Csv <file> -Encoding Unicode, or {UsePath}.",
            var first when first.StartsWith("sep=", StringComparison.OrdinalIgnoreCase) =>
                $"Import-Csv took Excel's sep= line for the header, and dropped the other columns. Instead, {UsePath}.",
            _ when delimiter != 0 =>
                $"The file was split at the wrong delimiter. Use Import-Csv <file> -Delimiter {(delimiter == '\t' ? "\"`t\"" : $"'{delimiter}'")}, or {UsePath}.",
            _ when missing.Any(c => c > '\x7F') && names.Any(name => name.Contains('\uFFFD')) => WrongEncoding,
            _ when names.Any(name => CellReader.Parse(name.AsSpan()).HasValue) && !names.Any(name => Wording.Suggestion(missing, [name]).Length > 0) =>
                $"These look like data. Import-Csv skips a header that starts with #; if the file has one, {UsePath}. If it has no header, use Import-Csv <file> -Header with the names.",
            _ when names.Count == 1 || names.Skip(1).All(name => name.Length > 1 && name[0] == 'H' && name.Skip(1).All(char.IsDigit)) =>
                $"If the file has a title line, Import-Csv took it for the header. In that case, {UsePath}.",
            _ => null,
        };
        return cause is null ? null : new(ErrorId.MangledInput, $"There is no column {Wording.Quote(missing)}, only {Wording.List(names)}. {cause}");
    }

    /// <summary>A sentence to append for text that holds the replacement character, or else nothing.</summary>
    public static string EncodingHint(string text) => text.Contains('\uFFFD') ? " " + WrongEncoding : "";

    private static bool Holds(List<string> names, char delimiter, string wanted) => new Header(names.SelectMany(name => name.Split(delimiter))).Contains(wanted);
}
