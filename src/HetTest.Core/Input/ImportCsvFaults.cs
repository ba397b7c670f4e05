using System.Globalization;
using HetTest.Core.Input.Cells;

namespace HetTest.Core.Input;

/// <summary>Recognises the headers that Import-Csv makes of files it has misread.</summary>
internal static class ImportCsvFaults
{
    private const string Delimiters = ";\t|,";
    private const string UsePath = "give the file itself, which needs no options: -Path <file>";
    private const string WrongEncoding =
        "The file is not UTF-8, so its accented letters and signs were lost on the way in. " +
        $"Use Import-Csv <file> -Encoding windows-1252, or {UsePath}.";

    /// <summary>What went wrong before a wanted column failed to turn up, or null if nothing seems to have.</summary>
    /// <param name="properties">As the objects spell them: a <see cref="Header"/> would turn tabs into spaces.</param>
    public static HetTestException? Diagnose(IEnumerable<string> properties, string missing)
    {
        List<string> names = [.. properties.Select(name => name.Trim()).Where(name => name.Length > 0)];
        if (names.Count == 0) return null;
        string? cause = WrongKindOfInput(names[0]) ?? WrongOptions(names, missing) ?? WrongLine(names, missing);
        if (cause is null) return null;
        string finding = $"There is no column {Wording.Quote(missing)}, only {Wording.List(names)}.";
        return new(ErrorId.MangledInput, $"{finding} {cause}");
    }

    /// <summary>A sentence to append for text that holds the replacement character, or else nothing.</summary>
    public static string EncodingHint(string text) => text.Contains('\uFFFD') ? " " + WrongEncoding : "";

    private static string? WrongKindOfInput(string firstName)
    {
        bool isZip = firstName.StartsWith("PK\u0003\u0004", StringComparison.Ordinal);
        bool isCompoundFile = firstName.Contains("\u0011\u0871\u001A");
        if (isZip || isCompoundFile) return $"This is a workbook, which Import-Csv cannot read. Instead, {UsePath}.";
        if (!firstName.StartsWith("ClassId2e4f51ef", StringComparison.Ordinal)) return null;
        return "These are the layout instructions of Format-Table or Format-List, not rows. " +
            "Take that command out of the pipeline.";
    }

    private static string? WrongOptions(List<string> names, string missing)
    {
        if (names.Any(name => name.Contains('\0')))
        {
            return "The file is UTF-16 without a byte order mark. " +
                $"Use Import-Csv <file> -Encoding Unicode, or {UsePath}.";
        }
        if (names[0].StartsWith("sep=", StringComparison.OrdinalIgnoreCase))
        {
            return "Import-Csv took Excel's sep= line for the header, and dropped the other columns. " +
                $"Instead, {UsePath}.";
        }
        foreach (char delimiter in Delimiters)
        {
            if (!WouldSplit(names, delimiter, missing)) continue;
            return "The file was split at the wrong delimiter. " +
                $"Use Import-Csv <file> -Delimiter {CodeText.Literal($"{delimiter}")}, or {UsePath}.";
        }
        if (names.Count == 1 && WouldYield(names, ' ', missing))
        {
            return $"The file's columns are set apart by spaces, which Import-Csv cannot line up. Instead, {UsePath}.";
        }
        bool hasLostLetters = missing.Any(c => c > '\x7F') && names.Any(name => name.Contains('\uFFFD'));
        return hasLostLetters ? WrongEncoding : null;
    }

    private static string? WrongLine(List<string> names, string missing)
    {
        bool hasValues = names.Any(CellReader.IsValue);
        bool isMisspelt = Wording.Suggestion(missing, names).Length > 0;
        if (hasValues && !isMisspelt)
        {
            return "These look like data. Import-Csv skips a header that starts with #; if the file has one, " +
                $"{UsePath}. If it has no header, use Import-Csv <file> -Header with the names.";
        }
        if ((isMisspelt && names.Count == 1) || !names.Skip(1).All(IsMadeUpName)) return null;
        return $"If the file has a title line, Import-Csv took it for the header. In that case, {UsePath}.";
    }

    private static bool WouldSplit(List<string> names, char delimiter, string wanted) =>
        names.Any(name => name.Contains(delimiter)) && (names.Count == 1 || WouldYield(names, delimiter, wanted));

    private static bool WouldYield(List<string> names, char delimiter, string wanted) =>
        new Header(names.SelectMany(name => name.Split(delimiter).Select(part => part.Trim('"')))).Contains(wanted);

    /// <summary>Import-Csv calls the columns that have no name H1, H2 and so on.</summary>
    private static bool IsMadeUpName(string name) => name is ['H', _, ..] && name.Skip(1).All(char.IsDigit);
}

/// <summary>
/// Import-Csv gives R's row names the first column's name, moves every other column along, and drops the last. All that
/// shows of it is a first column that counts the rows, though its name says that it measures something.
/// </summary>
internal sealed class ShiftedColumns
{
    private const int FewestRowsOfResponse = 5;
    private const int FewestRows = 12;

    private static readonly string[] CounterNames = ["X", "T", "I", "J", "K", "N", "H1", "#"];
    private static readonly string[] CounterEndings = ["ID", "NO", "NR", "NO.", "NR."];
    private static readonly string[] CounterWords =
    [
        "INDEX", "NUM", "ROW", "OBS", "CASE", "ORDER", "SEQ", "RANK", "POS", "RUN", "STEP", "TRIAL", "CYCLE", "ITER",
        "SAMPLE", "BATCH", "LOT", "ITEM", "UNIT", "SUBJECT", "PATIENT", "COUNT", "UNNAMED",
        "TIME", "PERIOD", "SECOND", "MINUTE", "HOUR", "DAY", "WEEK", "MONTH", "QUARTER", "YEAR",
    ];

    private int rowCount;

    /// <summary>Whether every first cell so far was its row's number, as text.</summary>
    public bool MayBeShifted { get; private set; } = true;

    public void Watch(object? firstCell)
    {
        rowCount++;
        MayBeShifted &= firstCell is string text && text == rowCount.ToString(CultureInfo.InvariantCulture);
    }

    public void Warn(string firstColumn, IRowSink sink, Log log)
    {
        Header first = new([firstColumn]);
        bool isUsed = sink.WantsEveryColumn || sink.NamedColumns.Any(first.Contains);
        bool isResponse = sink.NamedColumns.Take(1).Any(first.Contains);
        bool isTelling = rowCount >= (isResponse ? FewestRowsOfResponse : FewestRows);
        if (!MayBeShifted || !isUsed || !isTelling || IsNamedLikeCounter(first.Names[0])) return;
        log.Warn(new Notice(
            $"Column {Wording.Quote(firstColumn)} only counts the rows, from 1 to {Wording.Count(rowCount)}. " +
            "If the file has row names, as R's write.table gives it, Import-Csv has shifted every column by one. " +
            "In that case, give the file itself with -Path."));
    }

    private static bool IsNamedLikeCounter(string name)
    {
        string capitals = name.ToUpperInvariant();
        return CounterNames.Contains(capitals)
            || CounterEndings.Any(ending => capitals.EndsWith(ending, StringComparison.Ordinal))
            || CounterWords.Any(capitals.Contains);
    }
}
